@echo off
rem Runs the eof tool on the module path. JAVA_HOME chooses the JVM; JAVA_OPTS adds options to it.
setlocal
set "EOF_LIB=%~dp0..\lib"
set "EOF_JAVA=java"
if defined JAVA_HOME set "EOF_JAVA=%JAVA_HOME%\bin\java"
set "EOF_OPTIONS=-XX:-UsePerfData -Dfile.encoding=UTF-8"
if exist "%EOF_LIB%\sqlite-jdbc-*.jar" set "EOF_OPTIONS=%EOF_OPTIONS% --enable-native-access=org.xerial.sqlitejdbc"
"%EOF_JAVA%" %EOF_OPTIONS% %JAVA_OPTS% --module-path "%EOF_LIB%" --module dev.eof.cli/dev.eof.cli.Main %*
exit /b %ERRORLEVEL%
