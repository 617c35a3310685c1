// What every PDF shares. Data arrives as strings, which Typst never reads as markup.
#let sea = rgb("#174a7c")
#let soft = rgb("#55636f")
#let rule = rgb("#c3ccd4")

// A long PDF is set in parts, and each has its `first_page`.
#let sheet(data, titled: true, body) = {
  let first-page = data.at("first_page", default: none)
  set document(title: data.title, author: data.office, date: none)
  // Noto Sans CJK has the macrons of Roman Japanese, but misplaces the other accents of Central Europe.
  let accents = (name: "DejaVu Sans Mono", covers: regex("[\u{100}-\u{21b}--ĀāĒēĪīŌōŪū]"))
  set text(font: (accents, "Noto Sans CJK JP"), size: 9.5pt, lang: data.lang, hyphenate: false)
  set par(leading: 0.55em, spacing: 0.9em)
  set page(paper: "a4", flipped: data.landscape, margin: (x: 18mm, top: 18mm, bottom: 20mm), footer: context {
    set text(size: 7.5pt, fill: soft)
    grid(columns: (1fr, auto), gutter: 2em,
      (data.office, data.title).filter(part => part != "").join(" · "),
      if first-page == none { counter(page).display("1 / 1", both: true) } else { counter(page).display("1") })
  })
  show heading: set text(fill: sea, weight: "regular", size: 12.5pt)
  show heading.where(level: 2): set text(size: 11pt)
  show heading: set block(above: 1.5em, below: 0.8em)
  // A line may break between boxes, and the word can still be searched for.
  show regex("[^ \t\n\u{3000}-\u{9fff}]{20,}"): word => word.text.clusters().map(box).join()

  if first-page != none { counter(page).update(first-page) }
  if titled and first-page in (none, 1) {
    if data.office != "" { block(text(size: 11pt, fill: soft, data.office)) }
    block(width: 100%, inset: (bottom: 8pt), stroke: (bottom: 1.5pt + sea), text(size: 18pt, fill: sea, data.title))
    for note in data.notes { par(note) }
  }
  body
}

#let data-table(section) = if section.rows.len() > 0 {
  set text(size: section.size * 1pt)
  table(
    columns: section.widths.map(share => share * 1fr),
    align: section.numeric.map(numeric => if numeric { right } else { left }),
    inset: (x: 0.45em, y: section.at("leading", default: 0.5) * 1em),
    stroke: (_, _) => (bottom: 0.4pt + rule),
    ..if section.headings.any(words => words != "") {
      (table.header(..section.headings.map(words => table.cell(fill: rgb("#dce6f1"), breakable: false, words))),)
    },
    // Only a row that might not fit on a page is split.
    ..section.rows.flatten().map(words => table.cell(breakable: words.len() > 300 or words.matches("\n").len() > 12, words)),
  )
} else if section.empty != "" { par(text(fill: soft, section.empty)) }

#let sections(all) = for section in all {
  if section.rows.len() > 0 or section.empty != "" or section.figure != none {
    if section.title != "" { heading(section.title) }
    if section.figure != none { align(center, image(section.figure)) }
    data-table(section)
  }
}
