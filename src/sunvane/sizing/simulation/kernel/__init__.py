"""Dispatch, an hour at a time, for a block of designs at once.

The battery is on a DC bus. The generators, the grid and the load are on an AC bus, and the converter joins the two.
Powers are in kW. A step is an hour, so they are also energies in kWh.

Three things keep this fast, and any change must keep them:

- The compiler turns the loop over designs into vector instructions. For that, every helper is inlined and takes plain
  numbers, never arrays, and an `if` on a design's own values only chooses between numbers.
- An `if` on `Features` costs nothing, because each set of features is compiled apart.
- All compiled code is in this folder, because the cache on disk notices no change outside it.
"""
