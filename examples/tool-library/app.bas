' A neighbourhood's tool library: one form lends tools, and another keeps the catalogue.
Sub Main()
  PrepareDatabase
  frmLend.Show
End Sub
