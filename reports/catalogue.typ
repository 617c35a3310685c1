// A run of the catalogue's pages. Keep one heading to each leaf: the contents are made from them.
#import "layout.typ": data-table, soft
#import "catalogue_style.typ": book
#let data = json("data.json")
#show: book.with(data, "1")
#counter(page).update(data.first_page)

#for leaf in data.leaves {
  page(header: align(right, text(size: 7.5pt, fill: soft, leaf.title)), {
    // A long index goes on with no new title.
    if leaf.level == 0 { place(hide(heading(leaf.title))) } else {
      heading(leaf.title + if leaf.area != "" { [ ] + h(1fr) + box(text(size: 8.5pt, fill: soft, leaf.area)) })
    }
    for map in leaf.maps {
      block(breakable: false, below: 1.2em, {
        block(below: 0.4em, image(map.file, width: 100%))
        if map.note != "" { par(text(size: 8.5pt, map.note)) }
        text(size: 7pt, fill: soft, leaf.legend)
      })
    }
    if leaf.table.len() > 0 { data-table(leaf.table) }
  })
}
