; The installer. installer.py gives VERSION, FOLDER, KILOBYTES and OUT.
; /S asks nothing and opens no window. With it, /NOLOGIN leaves emgd out of the login.

Target amd64-unicode
RequestExecutionLevel user
ManifestDPIAware true
SetCompressor /SOLID lzma
Name "emgd"
BrandingText "emgd ${VERSION}"
OutFile "${OUT}"

!include FileFunc.nsh
!include LogicLib.nsh
!include MUI2.nsh
!include Sections.nsh

; Always this one, even with /D: whole folders are deleted inside it.
!define HOME "$LOCALAPPDATA\Programs\emgd"
!define APP "$INSTDIR\app"
!define MENU "$SMPROGRAMS\emgd"
!define LOGIN "Software\Microsoft\Windows\CurrentVersion\Run"
!define LISTING "Software\Microsoft\Windows\CurrentVersion\Uninstall\emgd"

!define MUI_ICON "${FOLDER}/emgd.ico"
!define MUI_UNICON "${FOLDER}/emgd.ico"
!define MUI_COMPONENTSPAGE_NODESC
!define MUI_PAGE_HEADER_TEXT "Install emgd"
!define MUI_PAGE_HEADER_SUBTEXT "Talk and use the computer by tensing one muscle."
!define MUI_COMPONENTSPAGE_TEXT_TOP "emgd is installed for this Windows account only. Profiles and other files from an earlier emgd are kept. It is not a certified medical device: do not make it someone's only way to call for help."
!define MUI_COMPONENTSPAGE_TEXT_COMPLIST "Leave both ticked if this is the client's own computer."
!insertmacro MUI_PAGE_COMPONENTS
!insertmacro MUI_PAGE_INSTFILES
!define MUI_FINISHPAGE_TITLE "emgd is installed"
!define MUI_FINISHPAGE_TEXT "Plug the sensor in, and set it up. You will find emgd in the Start menu."
!define MUI_FINISHPAGE_RUN
!define MUI_FINISHPAGE_RUN_TEXT "Set up emgd now"
!define MUI_FINISHPAGE_RUN_FUNCTION OpenEditor
!define MUI_PAGE_CUSTOMFUNCTION_SHOW ShowFinish
!insertmacro MUI_PAGE_FINISH
!define MUI_UNCONFIRMPAGE_TEXT_TOP "emgd will be stopped and removed. Its user may have no other way to talk. Profiles, boards and recordings are kept."
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

Var Running

; Runs one of emgd's commands with no console window, and leaves its exit status in $0.
!macro Emgd folder arguments
    nsExec::Exec '"${folder}\python\python.exe" -P -m emgd ${arguments}'
    Pop $0
!macroend

!macro StartAgain
    ${If} $Running == "yes"
        Exec '"${APP}\python\pythonw.exe" -P -m emgd run --at-login'
    ${EndIf}
!macroend

; Sets the error flag if it cannot be done within ten seconds. A virus scanner may have a file open.
!macro Move from to
    ${For} $1 1 20
        ClearErrors
        Rename "${from}" "${to}"
        ${IfNot} ${Errors}
            ${ExitFor}
        ${EndIf}
        Sleep 500
        SetErrors
    ${Next}
!macroend

; Stops emgd with the command in that folder, and moves its files aside. If that fails, it runs on.
!macro SetAside folder
    RMDir /r "$INSTDIR\old"
    ${Do}
        !insertmacro Emgd "${folder}" stop
        ${If} $0 == 0
            StrCpy $Running "yes"
        ${EndIf}
        ${IfNot} ${FileExists} "${APP}\*"
            ${ExitDo}
        ${EndIf}
        !insertmacro Move "${APP}" "$INSTDIR\old"
        ${IfNot} ${Errors}
            ${ExitDo}
        ${EndIf}
        !insertmacro StartAgain
        ${IfNot} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "A window of emgd is still open. Save your work, close it, and press Retry." /SD IDCANCEL IDRETRY`
            RMDir /r "$INSTDIR\new"
            Abort "Nothing was changed."
        ${EndIf}
    ${Loop}
!macroend

Section "emgd"
    SectionIn RO
    ; The user may depend on the emgd that is running, so it runs until the new one is unpacked and works.
    RMDir /r "$INSTDIR\new"
    SetOutPath "$INSTDIR\new"
    DetailPrint "Unpacking emgd"
    SetDetailsPrint none
    File /r "${FOLDER}/*"
    SetDetailsPrint both
    SetOutPath "$PROFILE"
    !insertmacro Emgd "$INSTDIR\new" plugins
    ${If} $0 != 0
        RMDir /r "$INSTDIR\new"
        Abort "emgd cannot run on this computer. It needs 64-bit Windows 10 or later. Nothing was changed."
    ${EndIf}
    !insertmacro SetAside "$INSTDIR\new"
    !insertmacro Move "$INSTDIR\new" "${APP}"
    ${If} ${Errors}
        Rename "$INSTDIR\old" "${APP}"
        !insertmacro StartAgain
        Abort "Another program is holding emgd's new files. Nothing was changed; try again."
    ${EndIf}
    !insertmacro StartAgain
    RMDir /r "$INSTDIR\old"

    WriteUninstaller "$INSTDIR\uninstall.exe"
    CreateDirectory "${MENU}"
    CreateShortcut "${MENU}\emgd.lnk" "${APP}\python\pythonw.exe" "-P -m emgd edit" "${APP}\emgd.ico"
    CreateShortcut "${MENU}\Start emgd.lnk" "${APP}\python\pythonw.exe" "-P -m emgd run --at-login" "${APP}\emgd.ico"
    CreateShortcut "${MENU}\emgd command prompt.lnk" "$SYSDIR\cmd.exe" '/k set "PATH=${APP};%PATH%"'
    WriteRegStr HKCU "${LISTING}" DisplayName "emgd"
    WriteRegStr HKCU "${LISTING}" DisplayVersion "${VERSION}"
    WriteRegStr HKCU "${LISTING}" DisplayIcon "${APP}\emgd.ico"
    WriteRegStr HKCU "${LISTING}" UninstallString '"$INSTDIR\uninstall.exe"'
    WriteRegDWORD HKCU "${LISTING}" EstimatedSize ${KILOBYTES}
    WriteRegDWORD HKCU "${LISTING}" NoModify 1
    WriteRegDWORD HKCU "${LISTING}" NoRepair 1
SectionEnd

Section "Start emgd whenever this account signs in" AtLogin
    !insertmacro Emgd "${APP}" "autostart enable"
    ${If} $0 != 0
        MessageBox MB_ICONEXCLAMATION "emgd is installed, but Windows did not let it start at sign-in." /SD IDOK
        SetErrorLevel 1
    ${EndIf}
SectionEnd

Section -
    ${IfNot} ${SectionIsSelected} ${AtLogin}
        DeleteRegValue HKCU "${LOGIN}" emgd
    ${EndIf}
SectionEnd

Function .onInit
    StrCpy $INSTDIR "${HOME}"
    ; An upgrade keeps the choice that was made before.
    ReadRegStr $1 HKCU "${LOGIN}" emgd
    ClearErrors
    ${GetOptions} $CMDLINE "/NOLOGIN" $0
    ${IfNot} ${Errors}
        !insertmacro UnselectSection ${AtLogin}
    ${ElseIf} $1 == ""
    ${AndIf} ${FileExists} "${APP}\*"
        !insertmacro UnselectSection ${AtLogin}
    ${EndIf}
FunctionEnd

Function ShowFinish
    ${If} $Running == "yes"
        SendMessage $mui.FinishPage.Text ${WM_SETTEXT} 0 "STR:emgd is running again, with the same profile."
        SendMessage $mui.FinishPage.Run ${BM_SETCHECK} ${BST_UNCHECKED} 0
    ${EndIf}
FunctionEnd

Function OpenEditor
    Exec '"${APP}\python\pythonw.exe" -P -m emgd edit'
FunctionEnd

Section Uninstall
    StrCpy $INSTDIR "${HOME}"
    SetOutPath "$PROFILE"
    !insertmacro SetAside "${APP}"
    DeleteRegValue HKCU "${LOGIN}" emgd
    DeleteRegKey HKCU "${LISTING}"
    RMDir /r "${MENU}"
    RMDir /r "$INSTDIR\old"
    RMDir /r "$INSTDIR\new"
    Delete "$INSTDIR\uninstall.exe"
    RMDir "$INSTDIR"
SectionEnd
