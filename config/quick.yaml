# The whole study on the bundled subjects: it downloads nothing.
subjects: [broker, triangle, scheduler]
profiles: 2
budgets: [100, 200, 400]
