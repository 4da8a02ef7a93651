"""Each rival, as a function from a problem and a number of cells to a Stepper."""
