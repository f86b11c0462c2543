"""Every guess about a table is made here, and what the user has set is never guessed.

A guess is made only where one candidate fits. Where something that is left out could change the
answer, the file is refused with the option that settles it. `yard_list.decide` makes the `Reading`
of a yard list, and `grid.decide` that of a grid. `padding` looks at the other layouts' numbers.
"""
