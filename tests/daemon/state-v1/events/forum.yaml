name: Forum
timezone: Europe/Madrid
publish: manual
search: {patience: 200ms}
slots:
  - {date: 2030-03-12, from: "09:00", to: "11:00", minutes: 30}
places:
  - {name: Table, count: 3}
people: [Ana, Ben, Cy, Di, Eve, Flo]
meetings:
  - {id: m1, people: [Ana, Ben], within: [1..2]}
  - {id: m2, people: [Cy, Di], title: Kick-off}
  - {id: m3, people: [Eve, Flo]}
