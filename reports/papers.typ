#import "layout.typ": rule, sea, sheet, soft
#let data = json("data.json")
#for paper in data.papers {
  show: sheet.with((title: paper.title, office: data.office, notes: (), lang: data.lang, landscape: false))
  counter(page).update(1)
  block(below: 1.4em, paper.lines.join(linebreak()))
  let listed = paper.table
  let widest = calc.max(..listed.longest)
  table(
    // A column with nothing in it is for writing in.
    columns: listed.longest.map(length => if length == 0 { 27mm } else if length == widest or length > 24 { 1fr } else { auto }),
    align: listed.numeric.map(numeric => horizon + if numeric { right } else { left }),
    inset: (x: 0.5em, y: if 0 in listed.longest { 1em } else { 0.55em }),
    stroke: 0.4pt + rule,
    table.header(..listed.headings.map(words => table.cell(fill: rgb("#dce6f1"), words))),
    ..listed.rows.flatten().map(words => table.cell(breakable: false, words)),
  )
  for words in paper.after { par(words) }
  block(above: 20mm, breakable: false, grid(columns: (1fr,) * calc.max(1, paper.signatures.len()), gutter: 2em,
    ..paper.signatures.map(words => block(width: 100%, inset: (top: 4pt), stroke: (top: 0.5pt), text(fill: soft, words)))))
}
