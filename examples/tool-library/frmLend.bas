' The deposits that were taken since the application was opened.
Dim Takings As Currency

Sub Load()
  btnLend.Bold = TRUE
  datDue = Date + LOAN_DAYS
  ListTools
End Sub

' Offers the tools that are in the shed, each under its id.
Sub ListTools()
  Dim q As DBStatement
  q.OpenStatement(Shed)
  q.ExecuteSQL("SELECT id, name FROM tools WHERE borrower = '' ORDER BY name")
  lstTool.List = ""
  Do Until q.EOF
    lstTool.AddItem(Replace(q.Column("name"), ";", ",") & "=" & q.Column("id"))
    q.MoveNext
  Loop
  btnLend.Protected = q.RowCount = 0
  ShowDeposit
End Sub

Function Deposit() As Currency
  Deposit = DepositOf(lstTool)
  If chkMember Then Deposit = Deposit * 0.5
End Function

Sub ShowDeposit()
  lblDeposit = Format(Deposit(), "Currency")
End Sub

Sub lstTool_Change()
  ShowDeposit
End Sub

Sub chkMember_Change()
  ShowDeposit
End Sub

Sub btnCatalogue_Click()
  frmTools.Show
End Sub

Sub btnQuit_Click()
  Print "Deposits taken: " & Format(Takings, "Currency")
  Unload frmLend
End Sub
