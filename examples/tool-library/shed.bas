' What both forms need of the database.
Const LOAN_DAYS = 14

Sub PrepareDatabase()
  Dim q As DBStatement
  q.OpenStatement(Shed)
  q.ExecuteSQL("CREATE TABLE IF NOT EXISTS tools (id INTEGER PRIMARY KEY, name VARCHAR(60), deposit DECIMAL(8,2), borrower VARCHAR(60) DEFAULT '', due DATE, notes TEXT)")
  If NextToolId() = 1 Then
    q.ExecuteSQL("INSERT INTO tools (id, name, deposit) VALUES (1, 'Cordless drill', 20), (2, 'Extension ladder', 35), (3, 'Hedge trimmer', 27.5), (4, 'Tile cutter', 15)")
  End If
End Sub

Function NextToolId() As Long
  Dim q As DBStatement
  q.OpenStatement(Shed)
  q.ExecuteSQL("SELECT MAX(id) FROM tools")
  NextToolId = CLng(q.Column(1)) + 1
End Function

Function DepositOf(tool As Long) As Currency
  Dim q As DBStatement
  q.OpenStatement(Shed)
  q.ExecuteSQL("SELECT deposit FROM tools WHERE id = ?", tool)
  If q.RowCount > 0 Then DepositOf = q.Column("deposit")
End Function

Sub PutBack(tool As Long)
  Dim q As DBStatement
  q.OpenStatement(Shed)
  q.ExecuteSQL("UPDATE tools SET borrower = '', due = NULL WHERE id = ?", tool)
End Sub

Function Confirmed(question As String, heading As String) As Boolean
  MsgBox(question, fcYesNo, heading)
  Confirmed = MsgBoxResponse = fcYes
End Function
