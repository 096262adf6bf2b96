kind: groups
name: Department lunches
timezone: America/New_York
objective: pairs
group_size: {min: 3, max: 5}
people: availability.csv
hosts: [Grace Liu, Hugo Braga]
met: [[Ana Ruiz, Ben Walsh, Maya Rao]]
