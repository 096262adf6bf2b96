name: Spring term
timezone: Europe/London

# Every teaching day of the term, holidays included.
slots:
  - {dates: 2030-04-22..2030-05-31, weekdays: [Mon..Fri], from: "09:00", to: "15:00", minutes: 90}

people: people.csv
places: places.csv
timetable: timetable.csv

# Add a date here, and each class on it gets a new time and room.
closed: [2030-05-06]
make_up: {days_before: 0, days_after: 14}
