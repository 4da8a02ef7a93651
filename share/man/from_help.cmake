# Writes the man page OUTPUT from courant.1.in and the help of the command COURANT.
cmake_minimum_required(VERSION 3.21)

# What the command prints, escaped for roff.
function(ask result)
  execute_process(COMMAND "${COURANT}" ${ARGN}
    OUTPUT_VARIABLE text OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
  string(REPLACE "\\" "\\e" text "${text}")
  string(REPLACE "-" "\\-" text "${text}")
  string(REPLACE "'" "\\(aq" text "${text}")
  set(${result} "${text}" PARENT_SCOPE)
endfunction()

ask(version --version)
ask(overview --help)
string(REGEX REPLACE ".*Exit status: " "" statuses "${overview}")
string(REGEX MATCHALL "\n  [a-z]+" names "${overview}")
list(TRANSFORM names STRIP)

foreach(name IN LISTS names)
  ask(help ${name} --help)
  string(REGEX MATCH "^Usage: courant ${name} +([^\n]*)\n\n(.*)\n\nOptions:(.*)\n\nExample:\n +(.*)"
    parts "${help}")
  if(NOT parts)
    message(FATAL_ERROR "The help of 'courant ${name}' has not the form that the man page needs")
  endif()
  set(usage "${CMAKE_MATCH_1}")
  set(summary "${CMAKE_MATCH_2}")
  set(options "${CMAKE_MATCH_3}")
  set(example "${CMAKE_MATCH_4}")
  # An option's forms, the name of its value in capitals, and then what it does.
  string(REGEX REPLACE "\n +((\\\\-., )?\\\\-\\\\-[^ ]+) ([^ a-z]*) *"
    "\n.TP\n\\\\fB\\1\\\\fR \\\\fI\\3\\\\fR\n\\\\&" options "${options}")
  string(APPEND synopsis "\\fBcourant ${name}\\fR ${usage}\n")
  string(APPEND commands
    ".SS courant ${name} ${usage}\n${summary}${options}\n.PP\nExample:\n.IP\n.EX\n${example}\n.EE\n")
endforeach()
configure_file("${CMAKE_CURRENT_LIST_DIR}/courant.1.in" "${OUTPUT}" @ONLY)
file(TOUCH "${OUTPUT}")
