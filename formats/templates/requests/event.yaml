name: Career fair
timezone: Europe/Madrid

# Talks of 15 minutes, with 5 to change seats.
slots:
  - {date: 2030-03-12, from: "10:00", to: "11:20", minutes: 15, every: 20}

places:
  - {name: Table, count: 3}

people: people.csv

# A row for each person, as a form gives it. Not every wish can be granted.
requests: wishes.csv

# Everyone should have one meeting before anyone's later choices count.
rules: {min_meetings: 1}
