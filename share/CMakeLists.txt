# What man, the shells and the editors know of courant.
set(data "${CMAKE_INSTALL_DATADIR}")

# The page is written from the command's help, so the command must run here.
if(NOT CMAKE_CROSSCOMPILING)
  add_custom_command(OUTPUT courant.1
    COMMAND "${CMAKE_COMMAND}" "-DCOURANT=$<TARGET_FILE:courant>" -DOUTPUT=courant.1
            -P "${CMAKE_CURRENT_SOURCE_DIR}/man/from_help.cmake"
    DEPENDS courant man/from_help.cmake man/courant.1.in
    VERBATIM)
  add_custom_target(courant_man ALL DEPENDS courant.1)
  install(FILES "${CMAKE_CURRENT_BINARY_DIR}/courant.1" DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")
endif()

install(PROGRAMS completion/candidates DESTINATION "${data}/courant")
install(FILES completion/courant.bash DESTINATION "${data}/bash-completion/completions" RENAME courant)
install(FILES completion/courant.zsh DESTINATION "${data}/zsh/site-functions" RENAME _courant)

include(words.cmake)
configure_file(vim/syntax/courant.vim.in courant.vim @ONLY)
install(DIRECTORY vim/ftdetect vim/ftplugin DESTINATION "${data}/vim/vimfiles")
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/courant.vim" DESTINATION "${data}/vim/vimfiles/syntax")

foreach(name package.json courant.tmLanguage.json)
  configure_file(vscode/${name}.in ${name} @ONLY)
  install(FILES "${CMAKE_CURRENT_BINARY_DIR}/${name}" DESTINATION "${data}/courant/vscode")
endforeach()
install(FILES vscode/language-configuration.json DESTINATION "${data}/courant/vscode")
