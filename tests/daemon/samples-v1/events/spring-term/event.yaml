name: Engineering, spring term
timezone: Africa/Cairo
slots:
  - {dates: 2030-03-31..2030-05-23, weekdays: [Sun..Thu], from: "08:30", to: "13:00", minutes: 90}
  - {dates: 2030-03-31..2030-05-23, weekdays: [Sun..Thu], from: "13:30", to: "16:30", minutes: 90}
people: people.csv
places: places.csv
timetable: timetable.csv
closed: [2030-04-25, 2030-04-29, 2030-05-01]
make_up: {days_after: 14}
