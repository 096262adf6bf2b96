name: Port audit
timezone: Europe/Amsterdam
slots:
  - {dates: 2030-06-04..2030-06-05, from: "09:00", to: "12:30", minutes: 30, tags: [morning]}
  - {dates: 2030-06-04..2030-06-05, from: "13:30", to: "17:00", minutes: 30, tags: [afternoon]}
travel:
  Head office: {Terminal: 30m, Depot: 45m}
  Terminal: {Depot: 20m}
people:
  - {name: Anouk Visser, calendar: anouk.ics}
  - {name: Bram de Wit, unavailable: [Tue 09:00-10:00]}
  - {name: Chidi Eze, prefers: [morning]}
  - {name: Dalia Aziz, busy: [Wed 11:00-12:30]}
  - Emil Berg
  - {name: Femke Smit, available: [Tue, Wed 09:00-12:30]}
meetings: meetings.csv
weights: {idle_period: 0, idle_slot: 1}
