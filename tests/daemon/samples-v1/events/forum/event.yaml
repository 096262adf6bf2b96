name: Science Park Forum
timezone: Europe/Madrid
slots:
  - {date: 2030-03-12, from: "09:00", to: "12:20", minutes: 20, tags: [morning]}
  - {date: 2030-03-12, from: "14:00", to: "16:20", minutes: 20, tags: [afternoon]}
places:
  - {name: Table, count: 7}
  - Willow Lounge
people: people.csv
meetings: meetings.csv
rules: {fairness: 2}
