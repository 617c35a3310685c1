#import "layout.typ": data-table, sea, sections, sheet, soft
#let data = json("data.json")
#show: sheet.with(data)

#sections(data.indexes)
#let (index, editions) = data.sections
#if index.rows.len() < 8 { sections((index,)) } else {
  // Two charts to a line, read down and then across.
  let half = calc.ceil(index.rows.len() / 2)
  let part(rows) = data-table(index + (rows: rows, widths: (1, 2.1)))
  heading(index.title)
  grid(columns: (1fr, 1fr), gutter: 1.5em, part(index.rows.slice(0, half)), part(index.rows.slice(half)))
}
#sections((editions,))

#let words(runs) = par(runs.map(((run, is_position)) => if is_position { box(run) } else { run }).join())

#let correction(chart) = block(above: 1em, breakable: chart.rows.len() > 12, {
  block(sticky: true, below: 0.6em, text(stroke: 0.2pt + sea, fill: sea, chart.heading))
  pad(left: 1em, {
    if chart.runs.len() > 0 { words(chart.runs) }
    if chart.rows.len() > 0 {
      grid(columns: (4.2em, 1fr, 12.5em, 4.2em), column-gutter: 0.8em, row-gutter: 0.6em,
        ..chart.rows.map(((verb, what, position, remark)) => if position == "" {
          (verb, grid.cell(colspan: 3, text(fill: if verb == "" and remark == "" { soft } else { black }, what + " " + remark)))
        } else {
          (verb, what, grid.cell(align: bottom, box(position)), grid.cell(align: bottom, text(fill: soft, remark)))
        }).flatten())
    }
    for note in chart.notes { block(spacing: 0.6em, note) }
  })
})

#let notice-block(notice, content) = {
  // As a grid's header, the notice's name is repeated on each page that it runs on to.
  let name = grid.header(pad(bottom: 0.8em, heading(level: 2, notice.heading)))
  let body = grid(columns: 1fr, name, {
    if notice.facts != "" { block(sticky: true, text(size: 8.5pt, fill: soft, notice.facts)) }
    content
  })
  // A short notice stays on one page, to be cut out and taken to the chart table.
  layout(page => block(
    breakable: measure(body, width: page.width).height > page.height * 0.4,
    width: 100%, inset: (top: 9pt, bottom: 6pt), stroke: (top: 0.6pt + sea), body,
  ))
}

#if data.parts == none {
  // An issue of release 1.0.
  if data.notices.len() > 0 { heading(data.notices_title) }
  for notice in data.notices { notice-block(notice, { par(notice.text); for each in notice.tables { data-table(each) } }) }
} else {
  for part in data.parts {
    pagebreak(weak: true)
    heading(part.title)
    for notice in part.notices {
      notice-block(notice, {
        if notice.runs.len() > 0 { words(notice.runs) }
        if notice.affected != "" { par(notice.affected) }
        for chart in notice.charts { correction(chart) }
      })
    }
  }
}

// A block has a page to itself, which grows if it must: it is never scaled.
#for picture in data.pictures {
  let (width, height) = (picture.width_mm * 1mm, picture.height_mm * 1mm)
  page(width: calc.max(210mm, width + 36mm), height: calc.max(297mm, height + 60mm), {
    par(picture.caption)
    image(picture.file, width: width, height: height, fit: "stretch")
  })
}
