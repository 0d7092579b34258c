# The papers' study. README.md, beside this file, explains every key.
seed: 1
studies: [sampling, beta, sequential, effort, representativeness]

# A name under subjects/, or the path of a subject folder, a SIR object or a table.
# `sir/*` stands for whatever you put in subjects/sir/.
subjects: [grep, make, nanoxml, broker, triangle, scheduler, libunibreak, python-bidi, fastjsonschema, sir/*]

profiles: 3
budgets: [100, 200, 300, 400, 500, 600, 700, 800]
replications: 100

# Built-in names, or combinations such as {name: rhc-neyman, selector: rhc, allocation: neyman}.
techniques: [operational, srs, stratified, rhc, sde, unlearning, learning, guided, gradient, clustered, deepest, difference, lure]
