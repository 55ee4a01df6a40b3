"""Changed problems. A variant's function is run once, and all else follows from the numbers that it leaves.

`recording` runs the function, and `variation` holds the numbers. From those, `verdict` judges a plan, and `embedding`
adds the same rows and costs to a model.
"""
