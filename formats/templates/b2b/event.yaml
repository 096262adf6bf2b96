name: Brokerage event
timezone: Europe/Madrid

# The time between two blocks is a break, in which nobody counts as idle.
slots:
  - {date: 2030-03-12, from: "09:00", to: "11:00", minutes: 20, tags: [morning]}
  - {date: 2030-03-12, from: "14:00", to: "15:20", minutes: 20, tags: [afternoon]}

places:
  - {name: Table, count: 3}

people: people.csv
meetings: meetings.csv

# Nobody has over two idle periods more than anyone else.
rules: {fairness: 2}
