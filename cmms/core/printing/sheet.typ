// Draws a sheet, as pdf.py prepares it. Every string of `data` is shown as text, and none is evaluated.
#import "common.typ": accent, data, fit, muted, rule, shade
#import "plot.typ": plot

#let words = data.words
#let full = if data.landscape { 267mm } else { 180mm }
#let inset = 1.6mm
#let handwriting = 8.5mm
#let wrapped(body, width) = context fit(body, width)
#let small(body) = text(size: 8.5pt, fill: muted, body)
#let name = (data.title, data.number, data.stamp).filter(part => part != "").join(" · ", default: "")

#set document(title: name)
#set text(font: "Libertinus Serif", lang: sys.inputs.language, size: 10pt, ligatures: false)
#set par(leading: 0.5em)
#set table(stroke: rule, inset: inset)
#set page(paper: "a4", flipped: data.landscape, margin: (x: 15mm, top: 15mm, bottom: 20mm), footer: small(grid(
  columns: (1fr, 30mm),
  wrapped(name, full - 30mm),
  align(right, context [#words.page #counter(page).display() / #counter(page).final().first()]),
)))
#show heading: set text(size: 11pt, fill: accent)
#show heading: set block(above: 6mm, below: 2.2mm)

// A row stays on one page unless it is very tall. Then all its cells must be breakable.
#let is-tall(body, width) = body.len() * 6pt / width + body.matches("\n").len() > 15
#let cell(body, width, ..style) = table.cell(..style, fit(body, width - 2 * inset))

#let facts(part) = context {
  let (label, value) = (0.18 * full, 0.32 * full)
  let is-short(pair) = pair.at(1).len() <= 70 and "\n" not in pair.at(1)
  let cells((name, body), span) = {
    let width = if span == 1 { value } else { full - label }
    let breakable = is-tall(body, width) or is-tall(name, label)
    (
      table.cell(fill: shade, breakable: breakable, small(wrapped(name, label - 2 * inset))),
      cell(body, width, colspan: span, breakable: breakable),
    )
  }
  // Two short facts share a row.
  let (rest, rows) = (part.pairs, ())
  while rest != () {
    let count = if rest.len() > 1 and rest.slice(0, 2).all(is-short) { 2 } else { 1 }
    rows += rest.slice(0, count).map(pair => cells(pair, if count == 2 { 1 } else { 3 }))
    rest = rest.slice(count)
  }
  table(
    columns: (label, value) * 2,
    inset: (x: inset, y: if data.by_hand { 3.2mm } else { inset }),
    ..rows.flatten(),
  )
}

// A heading's words are longer in some languages. The widest column gives them room, if it can. Needs a context.
#let widened(widths, header) = {
  let longest(title) = calc.max(..title.split(" ").map(word => measure(text(weight: "bold", word)).width))
  let wide = widths.zip(header).map(((width, title)) => calc.max(width, longest(title) + 2 * inset + 1pt))
  let widest = widths.position(width => width == calc.max(..widths))
  wide.at(widest) -= wide.sum() - full
  if wide.at(widest) > 0.6 * widths.at(widest) { wide } else { widths }
}

#let rows(part) = text(size: if part.header.len() > 8 { 8pt } else { 9pt }, context {
  let widths = widened(part.widths.map(width => width / part.widths.sum() * full), part.header)
  table(
    columns: widths,
    rows: (auto, if data.by_hand { handwriting } else { auto }),
    align: (x, y) => if x in part.numeric { right } else { left },
    table.header(..part.header.zip(widths).map(((title, width)) => table.cell(
      fill: shade, text(weight: "bold", wrapped(title, width - 2 * inset)),
    ))),
    ..for row in part.rows {
      let breakable = row.zip(widths).any(pair => is-tall(..pair))
      row.zip(widths).map(pair => cell(..pair, breakable: breakable))
    },
    ..if part.rows == () { (table.cell(colspan: widths.len(), align: left, small(words.no_rows)),) },
  )
})

#let ruled(count) = grid(columns: 1fr, rows: (handwriting,) * count, stroke: (bottom: rule), ..([],) * count)

#let prose(part) = if data.by_hand { block(breakable: false, ruled(3)) } else if part.body == "" [—] else {
  wrapped(part.body, full)
}

#let photos(part) = {
  let count = if data.landscape { 3 } else { 2 }
  let width = (full - (count - 1) * 4mm) / count
  grid(columns: (width,) * count, gutter: 4mm, ..part.photos.map(photo => block(breakable: false, {
    block(width: 100%, below: 2mm, fill: shade, align(center + horizon, if "file" in photo {
      image(photo.file, width: 100%, height: 60mm, fit: "contain")
    } else { pad(5mm, small(photo.excuse)) }))
    small(wrapped(photo.caption, width))
  })))
}

#let signatures(part) = if part.lines != () {
  let count = calc.clamp(part.lines.len(), 2, 3)
  let width = (full - (count - 1) * 8mm) / count
  let line-for(name) = grid(columns: 1fr, rows: handwriting, stroke: (bottom: rule), inset: (bottom: 1mm), align(bottom, small(name)))
  block(above: 8mm, grid(columns: (width,) * count, gutter: 8mm, ..part.lines.map(((role, name, when)) => block(breakable: false, {
    block(below: 2mm, strong(wrapped(role, width)))
    if name == "" { stack(..(words.name, words.date, words.signature).map(line-for)) } else {
      block(width: 100%, inset: (bottom: 2mm), stroke: (bottom: rule))[#wrapped(name, width) \ #small(when)]
    }
  }))))
}

#let title(part) = if part.at("title", default: "") != "" { heading(wrapped(part.title, full)) }

#block(width: 100%, inset: (bottom: 3mm), below: 5mm, stroke: (bottom: 1pt + accent), grid(
  columns: (1fr, 50mm), column-gutter: 4mm, align: (left, right),
  {
    text(size: 17pt, weight: "bold", wrapped(data.title, full - 54mm))
    if data.subtitle != "" { block(above: 3mm, text(fill: muted, wrapped(data.subtitle, full - 54mm))) }
  },
  {
    if data.by_hand { pad(top: 2mm)[#small(words.number) #box(width: 38mm, height: 1em, stroke: (bottom: rule))] }
    text(size: 12pt, weight: "bold", wrapped(data.number, 50mm))
    if data.stamp != "" {
      let red = rgb("#b42318")
      block(above: 2.5mm, inset: 1.4mm, stroke: 0.8pt + red, text(weight: "bold", fill: red, wrapped(data.stamp, 46mm)))
    }
  },
))

#for part in data.blocks {
  if part.kind == "plot" {
    block(above: 6mm, breakable: false, {
      title(part)
      if part.caption != "" { block(below: 2.5mm, small(wrapped(part.caption, full))) }
      plot(part, full)
    })
  } else if part.kind == "drawing" {
    block(above: 6mm, breakable: false, {
      title(part)
      let picture = image(bytes(part.svg), format: "svg")
      context {
        let size = measure(picture)
        let factor = calc.min(1, full / size.width, 200mm / size.height)
        image(bytes(part.svg), format: "svg", width: factor * size.width)
      }
    })
  } else if part.at("photos", default: none) != () {
    title(part)
    (facts: facts, grid: rows, text: prose, photos: photos, signatures: signatures).at(part.kind)(part)
  }
}
