// Fits the common sheets of 21 labels, each 63.5 by 38.1 mm.
#import "common.typ": data, fit, rule

#set document(title: data.title)
#set page(paper: "a4", margin: (x: 7.25mm, top: 15.15mm, bottom: 10mm), footer-descent: 0mm, footer: text(size: 7pt, data.font_advice))
#set text(font: "Libertinus Serif", lang: sys.inputs.language, size: 8.5pt, ligatures: false)
#set par(leading: 0.4em, spacing: 0.65em)

#let words(item, size) = block(width: 29mm, {
  text(size: size * 1.5, weight: "bold", context fit(item.code, 29mm))
  for line in item.lines { parbreak(); text(size: size, context fit(line, 29mm)) }
})

// Long text shrinks before it is cut. The gap around the QR code is the quiet zone that a scanner needs.
#let sticker(item) = block(width: 63.5mm, height: 38.1mm, inset: (left: 3.5mm, y: 2mm), radius: 2mm, stroke: rule, clip: true, context {
  let size = (8.5pt, 7pt, 5.5pt).find(size => measure(words(item, size)).height <= 33mm)
  grid(
    columns: (26mm, 29mm), rows: 34mm, column-gutter: 3mm,
    align(horizon, image(bytes(item.qr), format: "svg", width: 26mm)),
    if size == none { block(height: 34mm, breakable: false, words(item, 5pt)) } else { align(horizon, words(item, size)) },
  )
})

#for (index, sheet) in data.labels.chunks(21).enumerate() {
  if index > 0 { pagebreak() }
  grid(columns: (63.5mm,) * 3, rows: 38.1mm, column-gutter: 2.5mm, ..sheet.map(sticker))
}
