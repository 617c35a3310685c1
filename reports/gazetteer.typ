// The gazetteer: a cover, then the places in columns, under running letters.
#import "layout.typ": sea, sheet, soft
#let data = json("data.json")
#show: sheet.with(data, titled: false)

#if data.at("first_page", default: 1) == 1 {
  page(footer: none, margin: 0pt, {
    block(width: 100%, height: 46%, fill: sea, inset: 24mm, align(bottom, {
      set text(fill: white)
      par(text(size: 16pt, data.office))
      v(6mm)
      par(text(size: 36pt, data.title))
    }))
    pad(x: 24mm, y: 12mm, for note in data.notes { par(text(size: 11pt, note)) })
  })
}

#set page(columns: 3, header: context {
  let letters = query(<letter>).filter(mark => mark.location().page() == here().page()).map(mark => mark.value).dedup()
  if letters.len() > 0 { align(right, text(size: 11pt, fill: sea, (letters.first(), letters.last()).dedup().join(" – "))) }
})
#set columns(gutter: 12pt)
#set par(leading: 0.4em, hanging-indent: 0.8em)
#for group in data.groups {
  if group.title != "" { heading(group.title) }
  for place in group.places {
    block(breakable: place.charts.len() > 400, spacing: 0.6em, text(size: 7pt, par({
      [#metadata(place.letter)<letter>]
      text(size: 8pt, fill: sea, place.name)
      if place.about != "" { [ ] + text(fill: soft, place.about) }
      linebreak()
      box(place.position)
      if place.charts != "" { [ · ] + place.charts }
    })))
  }
}
