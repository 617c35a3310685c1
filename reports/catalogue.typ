// A run of the catalogue's pages. Keep one heading to each leaf: the contents are made from them.
#import "layout.typ": data-table, soft
#import "catalogue_style.typ": book
#let data = json("data.json")
#show: book.with(data, "1")
#counter(page).update(data.first_page)

// The room under a page's heading, and how far a map may shrink to keep its table under it.
#let (across, down, least-share) = (174mm, 238mm, 0.76)

#let plate(map, legend, share) = block(breakable: false, below: 1em, width: 100%, {
  block(below: 0.4em, width: 100%, align(center, image(map.file, width: share * across)))
  if map.note != "" { par(text(size: 8.5pt, map.note)) }
  text(size: 7pt, fill: soft, legend)
})

#for leaf in data.leaves {
  let title = if leaf.level == 0 { place(hide(heading(leaf.title))) } else {
    // A long index goes on with no new title.
    heading(leaf.title + if leaf.area != "" { [ ] + h(1fr) + box(text(size: 8.5pt, fill: soft, leaf.area)) })
  }
  let rows = if leaf.table.len() > 0 { data-table(leaf.table) }
  context {
    let share = 1
    if leaf.maps.len() == 1 and rows != none {
      let height(body) = measure(body, width: across).height
      let over = height(plate(leaf.maps.first(), leaf.legend, 1)) + height(rows) - down
      share = calc.min(1, 1 - over / height(image(leaf.maps.first().file, width: across)))
    }
    // A table too long for that faces its map, which then needs a left-hand page.
    let faces = share < least-share
    if faces { pagebreak(weak: true, to: if calc.odd(data.first_page) { "even" } else { "odd" }) }
    page(header: align(right, text(size: 7.5pt, fill: soft, leaf.title)), {
      title
      for map in leaf.maps { plate(map, leaf.legend, if faces { 1 } else { share }) }
      if faces { colbreak() }
      rows
    })
  }
}
