# Writes OUTPUT: a C table called NAME (compiler/support/embedded.h) of the FILES under ROOT.
set(arrays "")
set(rows "")
set(index 0)
foreach(path IN LISTS FILES)
  file(READ "${ROOT}/${path}" hex HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${hex}")
  string(APPEND arrays "static const unsigned char file${index}[] = {${bytes}0};\n")
  string(APPEND rows "    {\"${path}\", (const char *)file${index}},\n")
  math(EXPR index "${index} + 1")
endforeach()
file(WRITE "${OUTPUT}"
  "#include \"compiler/support/embedded.h\"\n${arrays}"
  "const embedded_file_t ${NAME}[] = {\n${rows}    {0, 0}};\n")
