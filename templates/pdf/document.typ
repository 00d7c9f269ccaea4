// Sets the blocks that screening.kit.document describes.
#let data = json("data.json")
#let accent = rgb("#0b4f8a")
#let muted = rgb("#4d5b68")
#let rule = 0.5pt + rgb("#c3ccd5")
#let badge-styles = (
  safe: (rgb("#1b6e3c"), rgb("#e3f3e8"), "safe"),
  not_safe: (rgb("#b3261e"), rgb("#fce8e6"), "not_safe"),
  needs_engineer: (rgb("#7a4f00"), rgb("#fdf1d6"), "needs_engineer"),
)

#set document(title: data.title)
// Both fonts hold Latin letters. The Tamil one comes first because the other's space is very wide.
#set text(font: ("Noto Sans Tamil", "Noto Sans Sinhala", "DejaVu Sans Mono"), size: 9pt, fill: rgb("#16212b"))
#set page(paper: "a4", flipped: data.landscape, margin: (x: 16mm, top: 18mm, bottom: 18mm))
#show heading: set text(accent, size: 11.5pt)
#show heading: set block(above: 5mm, below: 3mm, sticky: true)

#let badge(kind, words) = {
  let (ink, paper, icon) = badge-styles.at(kind)
  box(fill: paper, inset: (x: 0.5em, y: 0.4em), radius: 0.3em)[
    #box(image(icon + ".svg", height: 1em), baseline: 0.15em) #text(ink, weight: "bold", words)
  ]
}

#let lettered(file, lettering, height) = layout(room => {
  let unit = room.width / lettering.width
  if height != auto { unit = calc.min(unit, height / lettering.height) }
  block(width: lettering.width * unit, height: lettering.height * unit, {
    image(file, width: 100%, height: 100%)
    for label in lettering.labels {
      let halo = if label.halo != none { 2 * unit + rgb(label.halo) }
      let words = text(label.size * unit, rgb(label.fill), stroke: halo, top-edge: "baseline", label.words)
      let wide = measure(words).width
      let back = wide * (start: 0, middle: 0.5, end: 1).at(label.anchor)
      place(top + left, dx: label.x * unit - back, dy: label.y * unit, box(width: wide + 1pt, words))
    }
  })
})

// A Tamil word can be wider than its column, and would then print over the next.
#let fitted(words, room, dress: it => it) = {
  if room == none or not words.contains(regex("[\u{0b80}-\u{0dff}]")) { return dress(words) }
  let longest = words.split().sorted(key: word => word.len()).rev()
  let widths = longest.slice(0, calc.min(3, longest.len())).map(word => measure(dress(word)).width)
  let share = room / calc.max(1pt, ..widths)
  if share >= 1 { dress(words) } else { text(calc.max(0.6, share) * 1em, dress(words)) }
}

#let cell(value, height: auto, room: none) = if type(value) == str {
  fitted(value, room)
} else if "badge" in value {
  fitted(value.words, room, dress: words => text(0.88em, badge(value.badge, words)))
} else if "ticks" in value {
  let tick = box(square(size: 3.2mm, stroke: 0.6pt), baseline: 0.5mm)
  par(leading: 2.6mm, value.ticks.map(words => box[#tick #words #h(2mm)]).join(" "))
} else {
  set align(center)
  if value.lettering == none {
    image(value.file, width: 100%, height: height, fit: "contain")
  } else {
    lettered(value.file, value.lettering, height)
  }
  if value.caption != "" { block(above: 2mm, text(8pt, value.caption)) }
}

#let title(part) = if part.title != "" {
  if data.letterhead.len() > 0 or data.logo != "" {
    block(width: 100%, inset: (bottom: 3mm), below: 6mm, stroke: (bottom: 1pt + accent), grid(
      columns: 2,
      align: horizon,
      if data.logo != "" { pad(right: 5mm, image(data.logo, height: 17mm)) } else { [] },
      data.letterhead.enumerate().map(((place, line)) => if place == 0 { text(12pt, weight: "bold", line) } else { line }).join(linebreak()),
    ))
  }
  text(17pt, weight: "bold", part.title)
  block(above: 4mm, below: 5mm, text(10pt, muted, part.subtitle))
}

// Sinhala and Tamil run longer than English. What would be too small to read takes a second page.
#let on-one-page(body) = layout(size => {
  let fits(share) = measure(block(width: size.width / share, body)).height * share <= size.height
  let share = (1.1, 1.05, 1, 0.95, 0.9, 0.85, 0.8, 0.75, 0.7).find(fits)
  if share == none { body } else { place(scale(share * 100%, origin: top + left, block(width: size.width / share, body))) }
})

#let set-block(item) = {
  if item.type == "heading" {
    heading(item.text)
  } else if item.type == "paragraph" {
    par(if item.small { text(8pt, muted, item.text) } else { item.text })
  } else if item.type == "callout" {
    let ink = badge-styles.at(item.badge.badge).first()
    block(width: 100%, inset: 4mm, stroke: (left: 3pt + ink, rest: rule))[
      #text(13pt, cell(item.badge))
      #for line in item.lines { block(above: 2.5mm, line) }
    ]
  } else if item.type == "table" {
    let by-hand = item.row_mm > 0
    set text(7.5pt, muted) if by-hand
    // Once for the table: asking each cell for its width doubles the memory of a long list.
    layout(size => {
      let room(at) = size.width * item.widths.at(calc.rem(at, item.widths.len())) / item.widths.sum() - 3mm
      table(
        columns: item.widths.map(share => share * 1fr),
        stroke: if by-hand { rule } else { (x: none, y: rule) },
        inset: (x: 1.5mm, top: 1.8mm, bottom: if by-hand { (item.row_mm - 5) * 1mm } else { 1.8mm }),
        align: (x, y) => (if x in item.right { right } else { left }) + (if by-hand { top } else { horizon }),
        ..if item.header.len() > 0 { (table.header(..item.header.enumerate().map(((at, title)) => fitted(title, room(at), dress: text.with(8 / 9 * 1em, weight: "bold")))),) },
        ..item.cells.enumerate().map(((at, value)) => table.cell(breakable: false, cell(value, room: room(at)))),
      )
    })
  } else if item.type == "pairs" {
    let (long, short) = (true, false).map(wanted => item.pairs.filter(pair => (pair.last().len() > 150) == wanted))
    grid(
      columns: (1fr, 1fr, 1fr, 1fr),
      gutter: 3.5mm,
      ..short.map(pair => block(breakable: false)[#text(7.5pt, muted, pair.first()) \ #pair.last()]),
    )
    for pair in long { par[#text(7.5pt, muted, pair.first()) \ #pair.last()] }
  } else if item.type == "pictures" {
    let height = if item.height_mm > 0 { item.height_mm * 1mm } else { auto }
    grid(
      columns: (1fr,) * item.across,
      gutter: 5mm,
      ..item.cells.map(value => block(breakable: false, cell(value, height: height))),
    )
  } else if item.type == "bullets" {
    list(spacing: 2.5mm, tight: false, ..item.lines)
  } else if item.type == "figures" {
    grid(
      columns: (1fr,) * item.figures.len(),
      stroke: rule,
      inset: 3mm,
      ..item.figures.map(((number, words)) => [#text(16pt, weight: "bold", number) #block(above: 2.5mm, words)]),
    )
  } else if item.type == "signature" {
    block(breakable: false, above: 5mm, inset: (top: 10mm), grid(
      columns: (2fr, 2fr, 1fr),
      column-gutter: 8mm,
      ..item.lines.map(words => block(width: 100%, inset: (top: 2mm), stroke: (top: 0.6pt), text(8pt, muted, words))),
    ))
  } else if item.type == "page_break" {
    pagebreak(weak: true)
  }
}

#let page-number = box(width: 16mm, align(right, context text(7.5pt, muted, counter(page).display("1 / 1", both: true))))

#for part in data.parts {
  set text(lang: part.language)
  set par(leading: if part.language == "en" { 0.65em } else { 0.9em })
  let body = { title(part); for item in part.blocks { set-block(item) } }
  page(
    header: text(8pt)[#text(accent, weight: "bold")[QuakeScreen] #h(1fr) #text(rgb("#7a4f00"), weight: "bold", part.banner)],
    footer: text(7.5pt, muted)[#part.footer #h(1fr) #data.date#if not part.one_page { if data.numbered { page-number } else { hide(page-number) } }],
    if part.one_page { on-one-page(body) } else { body },
  )
}

// A long document is set in pieces. Their pages are joined here, and numbered.
#for (file, at) in data.pages {
  page(background: image(file, page: at, width: 100%), footer: if data.numbered { align(right, page-number) }, [])
}
