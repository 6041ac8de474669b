' Mooring fees by pier, from a database that the first run fills.
'   ssic run examples/ledger/report.bas [PIER]

Sub Main()
  Dim db As DBConnection, rows As DBStatement
  Dim pier As String, fee As Currency, subtotal As Currency, total As Currency

  db.OpenConnection("ledger")
  Prepare(db)
  rows.OpenStatement(db)
  rows.ExecuteSQL("select pier, boat, nights, rate from moorings where ? in ('', pier) order by pier, boat", StartupString)

  Print "Pier", "Boat", PadLeft("Fee", 10)
  Do Until rows.EOF
    If rows.Column("pier") <> pier And pier <> "" Then Gosub ClosePier
    pier = rows.Column("pier")
    fee = rows.Column("nights") * rows.Column("rate")
    subtotal = subtotal + fee
    Print pier, rows.Column("boat"), Money(fee)
    rows.MoveNext
  Loop
  Gosub ClosePier
  Print rows.RowCount & " boats", "total", Money(total)
  Exit Sub

ClosePier:
  Print , "subtotal", Money(subtotal)
  total = total + subtotal
  subtotal = 0
  Return
End Sub

Sub Prepare(db As DBConnection)
  Const ADD = "insert into moorings values (?, ?, ?, ?)"
  Dim setup As DBStatement
  setup.OpenStatement(db)
  setup.ExecuteSQL("create table if not exists moorings (pier varchar(20), boat varchar(40), nights integer, rate decimal(8, 2))")
  setup.ExecuteSQL("select count(*) from moorings")
  If setup.Column(1) > 0 Then Exit Sub
  setup.ExecuteSQL(ADD, "East", "Curlew", 14, 32.5)
  setup.ExecuteSQL(ADD, "East", "Sea Holly", 3, 41.25)
  setup.ExecuteSQL(ADD, "West", "Tern's Rest", 30, 58.1)
End Sub
