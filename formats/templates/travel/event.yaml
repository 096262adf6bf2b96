name: Site visits
timezone: Europe/Berlin

slots:
  - {date: 2030-06-04, from: "09:00", to: "17:00", minutes: 30}

people: people.csv
meetings: meetings.csv

# Each time holds both ways, unless both ways are given.
travel:
  Office: {Plant: 30m, Harbour: 45m}
  Plant: {Harbour: 60m}

weights:
  idle_period: 0  # a journey would count as one
  idle_slot: 1    # keeps each person's day short
