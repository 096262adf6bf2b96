name: Spring Career Fair
timezone: Europe/Madrid
slots:
  - {date: 2030-04-09, from: "10:00", to: "12:00", minutes: 15, every: 20, tags: [morning]}
  - {date: 2030-04-09, from: "13:00", to: "14:20", minutes: 15, every: 20, tags: [afternoon]}
places:
  - {name: Stand, count: 12}
people: people.csv
requests: wishes.csv
rules: {rank_values: [10, 6, 3, 1]}
