// The type and the page of the catalogue, shared by its front matter and its body.
#import "layout.typ": sea, soft

#let book(data, numbering, body) = {
  set document(date: none)
  // Noto Sans CJK has the macrons of Roman Japanese, but misplaces the other accents of Central Europe.
  let accents = (name: "DejaVu Sans Mono", covers: regex("[\u{100}-\u{21b}--ĀāĒēĪīŌōŪū]"))
  set text(font: (accents, "Noto Sans CJK JP"), size: 9.5pt, lang: data.lang, hyphenate: false)
  set par(leading: 0.55em, spacing: 0.9em)
  set page(paper: "a4", margin: (x: 18mm, top: 20mm, bottom: 20mm), footer: context {
    set text(size: 7.5pt, fill: soft)
    grid(columns: (1fr, auto), gutter: 2em,
      (data.office, data.title, data.cover.first()).filter(part => part != "").join(" · "),
      text(size: 9pt, counter(page).display(numbering)))
  })
  show heading: set text(fill: sea, weight: "regular", size: 13.5pt)
  show heading: set block(below: 0.8em)
  // A line may break between boxes, and the word can still be searched for.
  show regex("[^ \t\n\u{3000}-\u{9fff}]{20,}"): word => word.text.clusters().map(box).join()
  body
}
