#let data = json(bytes(sys.inputs.data))

#let accent = rgb("#0f766e")
#let muted = rgb("#4b5762")
#let shade = luma(243)
#let rule = 0.4pt + luma(165)

// Text in which a word that is wider than `width` may break anywhere. Needs a context.
#let fit(words, width) = {
  let safe = calc.max(1, calc.floor(width / text.size))
  let rest = words.replace(regex("[\t\x00-\x08\x0b-\x1f]"), " ")
  let start = 0
  for word in rest.matches(regex("[^ \n]+")).filter(word => word.text.len() > safe) {
    if measure(word.text).width > width {
      [#rest.slice(start, word.start)]
      word.text.clusters().map(box).join()
      start = word.end
    }
  }
  [#rest.slice(start)]
}
