"""Tables with a row for each year, or for each week of each year.

`table` is the way in, and runs the others in this order:

1. `predictors` finds the predictor columns, for a method that takes them.
2. `stocks` refuses a table that mixes stocks, or that is for another method.
3. `columns` and `weeks` read each column, and check its values one by one.
4. `consistency` checks the rows against each other, and `new_year` joins the two halves of a
   season that crosses New Year.
"""
