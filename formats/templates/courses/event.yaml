name: Weekly timetable
timezone: Europe/Rome

# One week stands for every week.
slots:
  - {dates: 2030-09-09..2030-09-13, from: "09:00", to: "13:00", minutes: 60}

# Teachers, and each body of students who take the same courses.
people: people.csv
places: places.csv
meetings: courses.csv

weights:
  idle_period: 0    # gaps cost only those who have a weight of their own in people.csv
  overflow: 1       # each student without a seat
  min_days: 5       # each day that a course is short of
  course_places: 1  # each room of a course beyond its first
