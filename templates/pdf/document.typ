// Sets the blocks that screening.kit.document describes.
#let data = json("data.json")
#let has-letterhead = data.letterhead.len() > 0 or data.logo != ""
#let accent = rgb("#0b4f8a")
#let muted = rgb("#4d5b68")
#let rule = 0.5pt + rgb("#c3ccd5")
#let badge-styles = (
  safe: (rgb("#1b6e3c"), rgb("#e3f3e8"), "safe"),
  not_safe: (rgb("#b3261e"), rgb("#fce8e6"), "not_safe"),
  needs_engineer: (rgb("#7a4f00"), rgb("#fdf1d6"), "needs_engineer"),
  repair: (accent, rgb("#e3edf5"), "repair"),
  await_calculation: (muted, rgb("#e9edf1"), "await_calculation"),
)

#set document(title: data.title)
// The first two fonts hold Latin letters. The Tamil one leads because the other's space is very wide.
#set text(font: ("Noto Sans Tamil", "Noto Sans Sinhala", "Noto Sans Devanagari", "DejaVu Sans Mono"), size: 9pt, fill: rgb("#16212b"))
#set page(paper: "a4", flipped: data.landscape, margin: (x: 16mm, top: 16mm, bottom: 20mm))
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
  align(center, block(width: lettering.width * unit, height: lettering.height * unit, {
    set align(left)
    image(file, width: 100%, height: 100%)
    for label in lettering.labels {
      let halo = if label.halo != none { 2 * unit + rgb(label.halo) }
      let words = text(label.size * unit, rgb(label.fill), stroke: halo, top-edge: "baseline", label.words)
      let wide = measure(words).width
      let back = wide * (start: 0, middle: 0.5, end: 1).at(label.anchor)
      place(top + left, dx: label.x * unit - back, dy: label.y * unit, box(width: wide + 1pt, words))
    }
  }))
})

// A Tamil word can be wider than its column, and would then print over the next.
#let fitted(words, room, dress: it => it) = {
  // So can an ID that someone typed with no space in it.
  let words = words.replace(regex("[0-9A-Za-z_]{22,}"), run => run.text.clusters().chunks(11).map(array.join).join("\u{200b}"))
  if room == none or not words.contains(regex("[\u{0b80}-\u{0dff}]")) { return dress(words) }
  let longest = words.split().sorted(key: word => word.len()).rev()
  let widths = longest.slice(0, calc.min(3, longest.len())).map(word => measure(dress(word)).width)
  let share = room / calc.max(1pt, ..widths)
  if share >= 1 { dress(words) } else { text(calc.max(0.6, share) * 1em, dress(words)) }
}

#let cell(value, height: auto, room: none) = if type(value) == str {
  fitted(value, room)
} else if type(value) == array {
  for each in value { block(spacing: 0.95em, cell(each, room: room)) }
} else if "strong" in value {
  fitted(value.strong, room, dress: strong)
} else if "aside" in value {
  fitted(value.aside, room, dress: text.with(0.88em, muted))
} else if "badge" in value {
  fitted(value.words, room, dress: words => text(0.88em, badge(value.badge, words)))
} else if "ticks" in value {
  let tick = move(dy: -0.4mm, square(size: 3.2mm, stroke: 0.6pt))
  par(leading: 2.2mm, value.ticks.map(words => box(inset: (right: 1.6mm), grid(columns: 2, column-gutter: 1.2mm, tick, words))).join(" "))
} else {
  set align(center)
  let drawn = if value.lettering == none {
    image(value.file, width: 100%, height: height, fit: "contain")
  } else {
    lettered(value.file, value.lettering, height)
  }
  if value.key.len() == 0 {
    block(width: 100%, drawn)
    if value.caption != "" { block(above: 2mm, text(8pt, value.caption)) }
  } else {
    let swatch(colour) = rect(width: 5mm, height: 3.4mm, fill: rgb(colour), stroke: 0.4pt + muted)
    grid(columns: (1fr, 31mm), gutter: 3mm, align: (center, left + bottom), drawn, text(8pt, context {
      fitted(value.caption, 31mm, dress: strong)
      grid(columns: 2, gutter: 1.8mm, align: horizon, ..value.key.map(((colour, words)) => (swatch(colour), fitted(words, 24mm))).flatten())
    }))
  }
}

#let title(part) = if part.title != "" {
  if has-letterhead {
    block(width: 100%, inset: (bottom: 3mm), below: 6mm, stroke: (bottom: 1pt + accent), grid(
      columns: 2,
      align: horizon,
      if data.logo != "" { pad(right: 5mm, image(data.logo, height: 17mm)) } else { [] },
      par(leading: 0.85em, data.letterhead.enumerate().map(((place, line)) => if place == 0 { text(13pt, weight: "bold", line) } else { line }).join(linebreak())),
    ))
  } else if part.letter != none {
    v(25mm) // room for the head of printed stationery
  }
  if part.letter == none {
    text(17pt, weight: "bold", part.title)
    block(above: 4mm, below: 5mm, text(10pt, muted, part.subtitle))
  } else {
    grid(
      columns: (1fr, auto),
      gutter: 10mm,
      part.letter.to.map(line => fitted(line, none)).join(linebreak()),
      grid(columns: 2, gutter: 0.9em, ..part.letter.marks.map(((name, value)) => (text(muted, name), value)).flatten()),
    )
    block(above: 7mm, part.letter.greeting)
    block(above: 5mm, below: 4mm, text(1.25em, weight: "bold", part.title))
  }
}

// Sinhala and Tamil run longer than English. What would be too small to read takes a second page.
#let on-one-page(body) = layout(size => {
  let fits(share) = measure(block(width: size.width / share, body)).height * share <= size.height
  let share = (1.05, 1, 0.95, 0.9, 0.85, 0.8).find(fits)
  if share == none { return body }
  // Without a height of its own the block would end at the page's, and its last lines overprint.
  place(scale(share * 100%, origin: top + left, block(width: size.width / share, height: size.height / share, body)))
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
      #block(above: 3.5mm, cell(item.lines))
    ]
  } else if item.type == "placard" {
    let ink = badge-styles.at(item.style).first()
    // Yellow, as such placards are, and with dark letters so that it can be read.
    let (band, letters) = if item.style == "needs_engineer" { (rgb("#ffd21f"), black) } else { (ink, white) }
    block(width: 100%, stroke: 5pt + band, radius: 2mm, clip: true, below: 7mm, {
      set align(center)
      block(width: 100%, height: 52mm, fill: band, below: 0mm, align(horizon, layout(size => {
        let word(high) = text(high, letters, weight: "bold", upper(item.word))
        word(calc.min(96pt, 96pt * (0.9 * size.width / measure(word(96pt)).width)))
      })))
      block(width: 100%, height: 88mm, inset: 7mm, above: 0mm, align(horizon, layout(size => {
        let words(high) = block(width: size.width, {
          for (at, line) in item.lines.enumerate() {
            block(below: high * 0.9, text(if at == 0 { high } else { high * 0.75 }, weight: "bold", line))
          }
          text(high * 0.55, item.footer)
        })
        words((30pt, 26pt, 22pt, 18pt).find(high => high == 18pt or measure(words(high)).height <= size.height))
      })))
    })
  } else if item.type == "table" {
    let by-hand = item.row_mm > 0
    let stacked = item.cells.any(value => type(value) == array) and not item.cells.any(value => type(value) == dictionary and "file" in value)
    set text(8pt) if by-hand or (stacked and data.landscape)
    // Once for the table: asking each cell for its width doubles the memory of a long list.
    layout(size => {
      let room(at) = size.width * item.widths.at(at) / item.widths.sum() - 3mm
      let whole = table(
        columns: item.widths.map(share => share * 1fr),
        stroke: if by-hand { rule } else { (x: none, y: rule) },
        inset: (x: 1.5mm, top: 2mm, bottom: if by-hand { (item.row_mm - 5) * 1mm } else { 2mm }),
        align: (x, y) => (if x in item.right { right } else { left }) + (if by-hand or stacked { top } else { horizon }),
        ..if item.header.len() > 0 { (table.header(..item.header.enumerate().map(((at, title)) => fitted(title, room(at), dress: text.with(8 / 9 * 1em, weight: "bold")))),) },
        ..for row in item.cells.chunks(item.widths.len()) {
          // A row stays whole, unless it holds so much that it could be taller than a page.
          let breakable = json.encode(row, pretty: false).len() > 4000
          row.enumerate().map(((at, value)) => table.cell(breakable: breakable, cell(value, room: room(at))))
        },
      )
      let is-short = item.cells.len() <= 6 * item.widths.len() and measure(whole, width: size.width).height < 80mm
      block(breakable: not is-short, whole)
    })
  } else if item.type == "pairs" {
    let (long, short) = (true, false).map(wanted => item.pairs.filter(pair => (pair.last().len() > 150) == wanted))
    grid(
      columns: (1fr, 1fr, 1fr, 1fr),
      column-gutter: 3.5mm,
      row-gutter: 4.5mm,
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
    layout(size => block(breakable: false, grid(
      columns: (1fr,) * item.figures.len(),
      stroke: rule,
      inset: 3mm,
      ..item.figures.map(((number, words)) => {
        block(text(if number.len() > 12 { 11pt } else { 16pt }, weight: "bold", number))
        block(above: 2.5mm, fitted(words, size.width / item.figures.len() - 6mm))
      }),
    )))
  } else if item.type == "signature" {
    block(breakable: false, above: 5mm, inset: (top: 10mm), grid(
      columns: (2fr, 2fr, 1fr),
      column-gutter: 8mm,
      ..item.lines.map(words => block(width: 100%, inset: (top: 2mm), stroke: (top: 0.6pt), text(8pt, muted, words))),
    ))
  } else if item.type == "sign_off" {
    block(breakable: false, above: 5mm, {
      item.farewell
      block(above: 16mm, width: 70mm, inset: (top: 2.5mm), stroke: (top: 0.6pt), item.post)
    })
  }
}

#let numbered(words) = box(width: 16mm, align(right, text(7pt, muted, words)))
#let page-number = numbered(context counter(page).display("1 / 1", both: true))

#for (number, part) in data.parts.enumerate() {
  let is-letter = part.letter != none
  let (first, last) = ("first", "last").map(end => label(end + str(number)))
  let own-page-number = numbered(context {
    let before = locate(first).page() - 1
    [#(here().page() - before) / #(locate(last).page() - before)]
  })
  set text(lang: part.language)
  set text(9.5pt) if is-letter and part.language == "en"
  set par(leading: if part.language == "en" { 0.65em } else { 0.9em })
  let body = {
    title(part)
    for (at, item) in part.blocks.enumerate() {
      let is-signed = part.blocks.at(at + 1, default: item).type in ("signature", "sign_off")
      // A row of small pictures is the key to the table under it.
      let is-key = item.type == "pictures" and 0 < item.height_mm and item.height_mm < 20
      if is-key or (is-signed and item.type in ("paragraph", "pictures")) { block(sticky: true, set-block(item)) } else { set-block(item) }
    }
  }
  page(
    ..if is-letter { (margin: (x: 20mm, top: 16mm, bottom: 20mm)) },
    header: text(8pt, weight: "bold")[#if not (has-letterhead or is-letter) { text(accent)[QuakeScreen] } #h(1fr) #text(rgb("#7a4f00"), part.banner)],
    footer: text(7pt, muted, grid(
      columns: (1fr, auto),
      gutter: 5mm,
      part.footer,
      if is-letter [#part.letter.reference#own-page-number] else [#data.date#if data.numbered { page-number } else { hide(page-number) }],
    )),
    if part.one_page { on-one-page(body) } else [#metadata(none)#first#body#metadata(none)#last],
  )
}

// A long document is set in pieces. Their pages are joined here, and numbered.
#for (file, at) in data.pages {
  page(background: image(file, page: at, width: 100%), footer: if data.numbered { align(right, page-number) }, [])
}
