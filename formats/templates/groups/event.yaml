kind: groups
name: Department lunches
timezone: America/New_York

# As many different pairs as possible meet. With `attendance`, as many seats as possible are taken.
objective: pairs
group_size: {min: 3, max: 4}

# A grid, or the export of a poll. Its columns are the slots.
people: availability.csv

apart: []   # such as [[Ana, Ben]]: never in one group
met: []     # groups that have met before
