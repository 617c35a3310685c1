// Every length is in millimetres on the chart, so the page grows to hold the drawing.
#import "layout.typ": soft
#let data = json("data.json")
#let magenta = rgb("#b0106c")
#let (width, height) = data.size.map(length => length * 1mm)
#set document(title: data.title, date: none)
#set text(font: "Noto Sans CJK JP", size: 9pt, lang: data.lang)
#let words = calc.min(data.words.len(), 40) * 4.6mm
#let needed = (width + 70mm, height + words + 95mm)
#let papers = ((210, 297), (297, 420), (420, 594), (594, 841), (841, 1189)).map(((a, b)) => ((a * 1mm, b * 1mm), (b * 1mm, a * 1mm))).join()
#let (across, down) = (..papers, needed).find(((a, b)) => a >= needed.first() and b >= needed.last())
#set page(width: across, height: down, margin: 12mm)

#text(size: 13pt, data.title)

#data.notes.join(" ")

#box(width: 100mm, height: 2mm, stroke: (top: none, rest: 0.4pt))

#pad(left: 22mm, top: 12mm, bottom: 10mm, box(width: width, height: height, {
  set text(size: 7pt)
  let at(x, y, body) = place(top + left, dx: x * 1mm, dy: y * 1mm, body)
  let centred(x, y, body) = at(x - 20, y - 5, box(width: 40mm, height: 10mm, align(center + horizon, body)))
  for (x, name) in data.meridians {
    centred(x, -6, name)
    for (y, _) in data.parallels {
      at(x - 3, y, line(length: 6mm, stroke: 0.3pt))
      at(x, y - 3, line(length: 6mm, angle: 90deg, stroke: 0.3pt))
    }
  }
  for (y, name) in data.parallels { centred(-13, y, name) }
  for path in data.paths {
    let points = path.map(((x, y)) => (x * 1mm, y * 1mm))
    place(top + left, curve(stroke: 0.6pt + magenta, curve.move(points.first()), ..points.slice(1).map(curve.line)))
  }
  let named = ()
  for (x, y, name) in data.spots {
    at(x - 1, y - 1, circle(radius: 1mm, stroke: 0.4pt + magenta))
    at(x - 0.15, y - 0.15, circle(radius: 0.15mm, fill: magenta))
    // The list below has the positions whose labels would run together.
    if name != "" and named.all(((u, v)) => calc.abs(u - x) > 32 or calc.abs(v - y) > 3) {
      named.push((x, y))
      at(x + 2, y + 1, box(width: 40mm, text(fill: magenta, name)))
    }
  }
}))

#data.words.join(linebreak())
