' The fields are bound to the table Tools, so each move fills them.
Dim IsNew As Boolean

Sub Load()
  btnSave.Bold = TRUE
  Describe("Tools in the catalogue: " & Tools.RowCount)
End Sub

Sub Unload()
  ListTools
End Sub

Sub Describe(status As String)
  IsNew = FALSE
  lblStatus = status
  txtLentTo.Hidden = txtLentTo = ""
  datDue.Hidden = txtLentTo.Hidden
  btnReturn.Hidden = txtLentTo.Hidden
  btnSave.Protected = Tools.RowCount = 0
  btnRemove.Protected = Tools.RowCount = 0
End Sub

Sub btnPrevious_Click()
  Tools.MovePrev
  If Tools.BOF Then Describe("This is the first tool.") Else Describe("")
End Sub

Sub btnNext_Click()
  Tools.MoveNext
  If Tools.EOF Then Describe("This is the last tool.") Else Describe("")
End Sub

Sub btnNew_Click()
  Tools.AddNew
  Describe("Describe the tool, and save it.")
  IsNew = TRUE
  btnSave.Protected = FALSE
  btnRemove.Protected = TRUE
  txtName.SetFocus
End Sub

Sub btnSave_Click()
  If Trim(txtName) = "" Then
    MsgBox("A tool needs a name.")
    txtName.SetFocus
    Exit Sub
  End If
  If IsNew Then Tools.Column("id").Data = NextToolId()
  Tools.Update
  Describe("Saved.")
End Sub

Sub btnReturn_Click()
  txtLentTo = ""
  datDue = 0
  Tools.Update
  Describe("It is back in the shed.")
End Sub

Sub btnRemove_Click()
  If Confirmed("Remove " & txtName & " from the catalogue?", "Remove a tool") Then
    Tools.Delete
    Describe("Removed.")
  End If
End Sub

Sub btnClose_Click()
  Unload frmTools
End Sub
