"""One file or folder for each kind of runner, found by its name. `Runner` has the contract."""
