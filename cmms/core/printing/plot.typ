// Draws what plots.py has placed. Coordinates are fractions of the frame, from its lower left corner.
#import "common.typ": accent, muted, rule

#let band = accent.lighten(82%)
#let palette = (accent, ..("#c2410c", "#1d4ed8", "#a21caf", "#a16207", "#b42318").map(rgb))
#let paint(series) = if series.colour < 0 { luma(190) } else { palette.at(calc.rem(series.colour, palette.len())) }
#let area(series) = if series.style == "band" { band } else { paint(series) }
#let pen(series, index) = if series.style == "dashed" {
  let (paint, dash) = ((muted, "dashed"), (rgb("#92400e"), "dash-dotted")).at(calc.rem(index, 2))
  (paint: paint, thickness: 0.8pt, dash: dash)
} else { (paint: paint(series), thickness: 1.3pt, join: "round") }
#let dot(series) = if series.style == "optimum" { (3.6pt, paint(series)) } else {
  (1.5pt, if series.colour == 0 { luma(40) } else { paint(series) })
}

#let draw(series, index, width, height) = for shape in series.shapes {
  let points = shape.map(((x, y)) => (x * width, (1 - y) * height))
  if series.style in ("band", "bars") {
    place(polygon(fill: area(series), ..points))
  } else if series.style in ("points", "optimum") {
    let (radius, fill) = dot(series)
    for (x, y) in points.dedup() { place(dx: x - radius, dy: y - radius, circle(radius: radius, fill: fill)) }
  } else {
    place(curve(stroke: pen(series, index), curve.move(points.first()), ..points.slice(1).map(curve.line)))
  }
}

#let key(series, index) = box(inset: (right: 4mm), {
  box(width: 6mm, height: 0.65em, align(center + horizon, if series.style in ("band", "bars") {
    rect(width: 100%, height: 100%, fill: area(series))
  } else if series.style in ("points", "optimum") {
    let (radius, fill) = dot(series)
    circle(radius: radius, fill: fill)
  } else { line(length: 100%, stroke: pen(series, index)) }))
  h(1.5mm)
  series.name
})

// The ticks whose labels have room: `extent` gives a label's size along the axis.
#let spaced(ticks, length, extent) = ticks.fold((), (kept, tick) => {
  let fits = kept == () or (tick.at(0) - kept.last().at(0)) * length >= (extent(tick.at(1)) + extent(kept.last().at(1))) / 2
  if fits { kept + (tick,) } else { kept }
})

#let plot(chart, full) = {
  set text(size: 8pt, fill: muted)
  if chart.series.len() > 1 { block(below: 2mm, chart.series.enumerate().map(((i, s)) => key(s, i)).join(" ")) }
  context {
    let side = 7mm + calc.min(45mm, calc.max(0mm, ..chart.y.ticks.map(tick => measure(tick.at(1)).width)))
    let (width, height) = (full - side - 4mm, if chart.wide { 85mm } else { 62mm })
    pad(left: side, bottom: 10mm, block(width: width, height: height, {
      for (x, name) in spaced(chart.x.ticks, width, name => measure(name).width + 2mm) {
        place(dx: x * width, line(angle: 90deg, length: height, stroke: 0.3pt + luma(220)))
        place(dx: x * width - 25mm, dy: height + 1.5mm, box(width: 50mm, align(center, name)))
      }
      for (y, name) in spaced(chart.y.ticks, height, name => 9pt) {
        place(dy: (1 - y) * height, line(length: width, stroke: 0.3pt + luma(220)))
        place(dx: -side, dy: (1 - y) * height - 2.7pt, box(width: side - 1.5mm, align(right, name)))
      }
      place(block(width: width, height: height, stroke: rule, clip: true, {
        for (index, series) in chart.series.enumerate().sorted(key: ((i, s)) => int(s.style != "band")) {
          draw(series, index, width, height)
        }
      }))
      place(top + center, dy: height + 6mm, chart.x.title)
      place(horizon, dx: -side, rotate(-90deg, reflow: true, chart.y.title))
    }))
  }
}
