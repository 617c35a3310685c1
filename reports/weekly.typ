#import "layout.typ": data-table, sea, sections, sheet, soft
#let data = json("data.json")
#show: sheet.with(data)

#let (index, editions) = data.sections
#if index.rows.len() < 8 { sections((index,)) } else {
  // Two charts to a line, read down and then across.
  let half = calc.ceil(index.rows.len() / 2)
  let part(rows) = data-table(index + (rows: rows, widths: (1, 2.1)))
  heading(index.title)
  grid(columns: (1fr, 1fr), gutter: 1.5em, part(index.rows.slice(0, half)), part(index.rows.slice(half)))
}
#sections((editions,))

#if data.notices.len() > 0 { heading(data.notices_title) }
#for notice in data.notices {
  // As a grid's header, the notice's name is repeated on each page that it runs on to.
  let name = grid.header(pad(bottom: 0.8em, heading(level: 2, notice.heading)))
  let body = grid(columns: 1fr, name, {
    block(sticky: true, text(size: 8.5pt, fill: soft, notice.facts))
    par(notice.text)
    for each in notice.tables { data-table(each) }
  })
  // A short notice stays on one page, to be cut out and taken to the chart table.
  layout(page => block(
    breakable: measure(body, width: page.width).height > page.height * 0.6,
    width: 100%, inset: (top: 9pt, bottom: 6pt), stroke: (top: 0.6pt + sea), body,
  ))
}
