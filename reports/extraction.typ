// The chart extraction report: each notice's text beside its map, and then its tables.
#import "layout.typ": data-table, sea, sections, sheet
#let data = json("data.json")
#show: sheet.with(data)
#let tints = (position: rgb("#d3f0d8"), shape: rgb("#dbe8fb"), unread: rgb("#ffc9c2"))

#for notice in data.notices {
  heading(notice.id)
  for alert in notice.alerts { par(text(size: 8.5pt, fill: rgb("#a3300f"), alert)) }
  let words = text(size: 8pt, for (run, kind) in notice.runs {
    if kind == none { run } else { highlight(fill: tints.at(kind, default: rgb("#f6ecc8")), run) }
  })
  // A long text would run on in a narrow strip, and keep the charts from the first page.
  let is-long = notice.runs.map(run => run.first().len() + 40 * run.first().matches("\n").len()).sum(default: 0) > 1100
  if notice.map == none { words } else if is-long { align(center, image(notice.map, width: 62%)) } else {
    grid(columns: (1fr, 62%), gutter: 10pt, words, image(notice.map, width: 100%))
  }
  for section in notice.sections.filter(section => section.rows.len() > 0 or section.empty != "") {
    if section.title != "" { block(sticky: true, text(fill: sea, section.title)) }
    data-table(section)
  }
  if is-long and notice.map != none { words }
}
#sections(data.sections)
