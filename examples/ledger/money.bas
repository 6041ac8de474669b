' A module: it has no Main, and report.bas takes it because it uses these names.

Function PadLeft(text As String, width As Long) As String
  PadLeft = Right(Space(width) & text, width)
End Function

Function Money(amount As Currency) As String
  Money = PadLeft(Format(amount, "#,##0.00"), 10)
End Function
