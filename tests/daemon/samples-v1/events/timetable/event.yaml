name: Mathematics and Computing, autumn timetable
timezone: Europe/Dublin
slots:
  - {dates: 2030-09-09..2030-09-13, from: "09:00", to: "13:00", minutes: 60, tags: [morning]}
  - {dates: 2030-09-09..2030-09-13, from: "14:00", to: "16:00", minutes: 60, tags: [afternoon]}
people: people.csv
places: places.csv
meetings: courses.csv
weights: {idle_period: 0, overflow: 1, min_days: 5, course_places: 1}
