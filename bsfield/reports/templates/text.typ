// Fonts, users' text and drawings, for the forms and the annex alike.
#let data = json("data.json")
// The Chinese fonts give these a whole square each.
#let narrow = (name: "Libertinus Serif", covers: regex("[§·’]"))
#let sans = (narrow, "Noto Sans TC", ..data.borrowed)
#let serif = (narrow, "Noto Serif TC", "Noto Sans TC", ..data.borrowed)

// The bundled fonts have one weight.
#let heavy(body) = context text(stroke: text.fill + 0.028em, body)

// A word that is wider than its cell breaks anywhere, and any other stays whole.
#let long-word = regex("[!-~\u{a1}-\u{24f}]{9,}")
#let typed(string) = if string.contains(long-word) {
  show long-word: word => box(word.text.clusters().map(box).join())
  string
} else { string }

// A table's rows are kept whole, unless one might be taller than a page.
#let has-tall(rows) = rows.any(row => json.encode(row, pretty: false).len() > 3000)

#let drawing(it) = block(width: it.width * 1mm, height: it.height * 1mm, breakable: false, {
  set text(font: sans, cjk-latin-spacing: none, kerning: false)
  place(image(it.lines, format: "svg", width: 100%, height: 100%))
  for label in it.labels {
    let body = text(size: label.size_pt * 1pt, fill: rgb(label.colour), label.text)
    let (width, height) = (label.width * 1mm, label.height * 1mm)
    let put = place.with(dx: label.x * 1mm, dy: label.y * 1mm)
    if label.over_line { put(box(width: width, height: height, fill: white.transparentize(15%))) }
    put(box(width: width + 2mm, height: height, align(left + horizon, body)))
  }
})
