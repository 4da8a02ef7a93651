# The words that the editors colour. Each variable is a pattern of alternatives, as in "sin|cos".

# Only `reserved` are keywords everywhere, so the editors colour the others by where they stand.
set(reserved "if|then|else|and|or|not")
set(declarations "equation|limiter|function|scheme|problem")
string(JOIN "|" statements
  import let "solve( +lineari[sz]ed)?" carry claims "start +with" "on +averages"
  unknown param field admissible steady average
  equation scheme domain cells grid stretch boundary initial exact until cfl dt)
set(terms "(flux|sonic|speeds|eigenvectors|wall)(_[xyz])?|source|diffusivity|flow")
set(claims "conservative|order|stable|tvd|symmetric|bounded|positive|entropy|well_balanced|time_order|l_stable|for")
set(rules "periodic|outflow|inflow|fixed|gradient|wall|left|right|bottom|top|back|front")

# The built-in names come from the compiler's tables: the rows of `header` that match `row`.
function(courant_spellings result header row)
  set(path "${PROJECT_SOURCE_DIR}/compiler/${header}")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${path}")
  file(READ "${path}" text)
  string(REGEX MATCHALL "\"[a-z0-9_]+\", +${row}," rows "${text}")
  list(TRANSFORM rows REPLACE "^\"([^\"]+)\".*" "\\1")
  list(JOIN rows "|" pattern)
  set(${result} "${pattern}" PARENT_SCOPE)
endfunction()
courant_spellings(mathematics ops.h "(LIBM|FUNCTION)")
courant_spellings(functions check/builtins.h "[1-9]")
courant_spellings(values check/builtins.h "0")
