subjects: [../roman]
studies: [sampling]
budgets: [20, 40, 60]
sensitivity: {budget: 40}
