#import "layout.typ": sections, sheet
#let data = json("data.json")
#show: sheet.with(data)
#sections(data.sections)
