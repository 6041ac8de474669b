Sub Click()
  Dim q As DBStatement
  Dim amount As Currency

  If Trim(txtBorrower) = "" Then
    MsgBox("Who is borrowing it?")
    txtBorrower.SetFocus
    Exit Sub
  End If

  ' The tool is taken before the question, so that nobody else can lend it meanwhile.
  amount = Deposit()
  q.OpenStatement(Shed)
  q.ExecuteSQL("UPDATE tools SET borrower = ?, due = ? WHERE id = ? AND borrower = ''", Trim(txtBorrower), datDue, lstTool)
  If q.RowCount = 0 Then
    lblStatus = "Someone else has just lent that tool."
  ElseIf Confirmed("Has " & Trim(txtBorrower) & " paid the deposit of " & Format(amount, "Currency") & "?", lstTool.Text) Then
    Takings = Takings + amount
    lblStatus = lstTool.Text & " is lent to " & Trim(txtBorrower) & "."
    txtBorrower = ""
    txtBorrower.SetFocus
  Else
    PutBack(lstTool)
    lblStatus = "Nothing was lent."
  End If
  ListTools
End Sub
