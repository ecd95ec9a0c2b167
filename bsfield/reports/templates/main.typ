// Everything comes from data.json as strings, which are shown and never evaluated.
#import "text.typ": data, sans, serif, typed
#import "blocks.typ": prose
#import "forms.typ": form

#let mark = data.booklet.simulated
#let red = rgb("#b3261e")

// A form that runs on is named again above its later pages.
#let continued() = context {
  let begun = query(<form>).filter(start => start.location().page() <= here().page())
  if begun != () and begun.last().location().page() < here().page() { begun.last().value + "（續）" }
}

#let header(section) = {
  set text(font: sans, size: 7.5pt, fill: luma(70))
  grid(
    columns: (auto, auto, 1fr),
    align: (left + bottom, left + bottom, right + bottom),
    if mark != "" {
      pad(right: 4mm, box(stroke: red + 0.8pt, inset: 3pt, text(fill: red, size: 10pt, mark)))
    },
    if section.kind == "FormPages" { continued() },
    typed(section.margins.corner),
  )
}

#let footer(margins) = context {
  set text(font: sans, size: 7pt, fill: luma(70))
  set par(leading: 0.5em)
  let number = margins
    .page_number
    .replace("{page}", str(here().page()))
    .replace("{pages}", str(counter(page).final().first()))
  grid(
    columns: (1fr, auto),
    margins.source + if data.substituted { "\n" + margins.missing_characters },
    number,
  )
}

#set page(
  paper: "a4",
  margin: (x: 16mm, top: 18mm, bottom: 19mm),
  header-ascent: 2.5mm,
  footer-descent: 3mm,
  foreground: if mark != "" {
    rotate(-35deg, text(font: sans, size: 58pt, fill: red.transparentize(90%), mark))
  },
)
#set text(lang: "zh", region: "tw", font: sans, fallback: false, ligatures: false, overhang: false)

#for section in data.booklet.sections {
  set page(header: header(section), footer: footer(section.margins))
  if section.kind == "Prose" { prose(section) } else { section.forms.map(form).join() }
}
