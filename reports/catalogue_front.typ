// The catalogue's cover and contents.
#import "layout.typ": sea, soft
#import "catalogue_style.typ": book
#let data = json("data.json")
#show: book.with(data, "i")

#page(footer: none, margin: 0pt, {
  block(width: 100%, height: 46%, fill: sea, inset: 24mm, align(bottom, {
    set text(fill: white)
    par(text(size: 16pt, data.office))
    v(6mm)
    par(text(size: 36pt, data.title))
  }))
  pad(x: 24mm, y: 12mm, for line in data.cover { par(text(size: 13pt, line)) })
})

#for (is-heading, words) in data.preface { if is-heading { heading(words) } else { par(words) } }
#pagebreak(weak: true)
#heading(data.contents)
#for entry in data.entries {
  let inner = entry.level > 1
  block(above: if inner { 0.65em } else { 1.1em }, inset: (left: if inner { 1.5em } else { 0em }), breakable: false, {
    set text(size: if inner { 8.5pt } else { 9.5pt })
    grid(columns: (1fr, 2.2em), align: (left, right + bottom), {
      // Under its index page, a map needs only its code.
      if inner { entry.title.split("  ").first() } else { entry.title }
      if entry.area != "" { h(0.8em) + box(text(size: 8pt, fill: soft, entry.area)) }
      box(width: 1fr, inset: (left: 0.4em), line(length: 100%, stroke: (paint: soft, thickness: 0.5pt, dash: "dotted")))
    }, str(entry.page))
  })
}
