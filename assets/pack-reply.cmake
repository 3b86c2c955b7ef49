# Packs a build's CMake File API reply into one zip for the CMake Reply Viewer.
#
#   cmake -D BUILD_DIR=<dir> [-D OUTPUT=<zip>] [-D WITH_SOURCES=ON] -P pack-reply.cmake
#
#   BUILD_DIR     A build directory that has been configured, successfully or not.
#   OUTPUT        The zip to write. The default is cmake-reply.zip in the current directory.
#   WITH_SOURCES  Also pack the project's own CMake files, presets and CMakeTargets.json.
#
# SPDX-License-Identifier: MIT OR Apache-2.0
cmake_minimum_required(VERSION 3.19...3.31)

function(read_cache_entry name result)
  file(STRINGS "${BUILD_DIR}/CMakeCache.txt" line REGEX "^${name}:" LIMIT_COUNT 1 ENCODING UTF-8)
  string(REGEX REPLACE "^[^=]*=(.*)$" "\\1" value "${line}")
  set(${result} "${value}" PARENT_SCOPE)
endfunction()

# Makes a path safe to use in a glob.
function(escape_glob path result)
  string(REGEX REPLACE "([][*?])" "[\\1]" escaped "${path}")
  set(${result} "${escaped}" PARENT_SCOPE)
endfunction()

# Copies a file to the same relative place under one of the zip's folders, if it lies under `root`.
function(stage_file file root folder)
  file(RELATIVE_PATH relative "${root}" "${file}")
  if(EXISTS "${file}" AND NOT IS_DIRECTORY "${file}"
      AND NOT IS_ABSOLUTE "${relative}" AND NOT relative MATCHES "^\\.\\./")
    configure_file("${file}" "${stage}/${folder}/${relative}" COPYONLY)
  endif()
endfunction()

# Reads the object of one kind from the newest index that has it.
function(read_reply_object kind result)
  set(${result} "" PARENT_SCOPE)
  escape_glob("${reply_dir}" pattern)
  file(GLOB names RELATIVE "${reply_dir}" "${pattern}/index-*.json" "${pattern}/error-*.json")
  list(TRANSFORM names REPLACE "^(index|error)-(.*)$" "\\2/\\1-\\2")
  list(SORT names ORDER DESCENDING)
  list(TRANSFORM names REPLACE "^.*/" "")
  foreach(name IN LISTS names)
    file(READ "${reply_dir}/${name}" index)
    string(JSON file ERROR_VARIABLE absent GET "${index}" reply client-reply-viewer "${kind}" jsonFile)
    if(NOT absent AND EXISTS "${reply_dir}/${file}")
      file(READ "${reply_dir}/${file}" object)
      set(${result} "${object}" PARENT_SCOPE)
      return()
    endif()
  endforeach()
endfunction()

function(stage_configure_log)
  set(log "${BUILD_DIR}/CMakeFiles/CMakeConfigureLog.yaml")
  read_reply_object(configureLog-v1 object)
  if(object)
    string(JSON log GET "${object}" path)
  endif()
  if(EXISTS "${log}")
    configure_file("${log}" "${stage}/build/CMakeFiles/CMakeConfigureLog.yaml" COPYONLY)
  endif()
endfunction()

function(stage_cmake_files)
  stage_file("${source_dir}/CMakeLists.txt" "${source_dir}" source)
  read_reply_object(cmakeFiles-v1 object)
  if(NOT object)
    message(WARNING "No successful configure has listed the CMake files, so only the top one is packed.")
    return()
  endif()
  # string(JSON) parses its whole input on each call, so it is given one input at a time.
  string(JSON inputs GET "${object}" inputs)
  string(REGEX MATCHALL "\"path\" *: *\"([^\"\\\\]|\\\\.)*\"" members "${inputs}")
  list(REMOVE_DUPLICATES members)
  foreach(member IN LISTS members)
    string(JSON path GET "{${member}}" path)
    get_filename_component(path "${path}" ABSOLUTE BASE_DIR "${source_dir}")
    # The other inputs are configure_file() templates, which can be the product's source code.
    if(path MATCHES "(/CMakeLists\\.txt|\\.cmake)$")
      string(FIND "${path}" "${BUILD_DIR}/" in_build)
      if(in_build EQUAL 0 AND NOT BUILD_DIR STREQUAL source_dir)
        stage_file("${path}" "${BUILD_DIR}" build)
      else()
        stage_file("${path}" "${source_dir}" source)
      endif()
    endif()
  endforeach()
endfunction()

function(stage_presets file)
  get_property(seen GLOBAL PROPERTY "staged ${file}")
  if(seen OR NOT EXISTS "${file}" OR IS_DIRECTORY "${file}")
    return()
  endif()
  set_property(GLOBAL PROPERTY "staged ${file}" ON)
  stage_file("${file}" "${source_dir}" source)
  file(READ "${file}" presets)
  string(JSON count ERROR_VARIABLE absent LENGTH "${presets}" include)
  if(absent OR count EQUAL 0)
    return()
  endif()
  get_filename_component(folder "${file}" DIRECTORY)
  math(EXPR last "${count} - 1")
  foreach(position RANGE ${last})
    string(JSON included GET "${presets}" include ${position})
    string(REPLACE "\${sourceDir}" "${source_dir}" included "${included}")
    string(REPLACE "\${fileDir}" "${folder}" included "${included}")
    string(REPLACE "\${hostSystemName}" "${CMAKE_HOST_SYSTEM_NAME}" included "${included}")
    get_filename_component(included "${included}" ABSOLUTE BASE_DIR "${folder}")
    stage_presets("${included}")
  endforeach()
endfunction()

if(NOT BUILD_DIR)
  message(FATAL_ERROR "Name the build directory, before -P:\n"
    "  cmake -D BUILD_DIR=build -P pack-reply.cmake")
endif()
if(NOT OUTPUT)
  set(OUTPUT cmake-reply.zip)
endif()
get_filename_component(BUILD_DIR "${BUILD_DIR}" ABSOLUTE)
get_filename_component(OUTPUT "${OUTPUT}" ABSOLUTE)
if(NOT EXISTS "${BUILD_DIR}/CMakeCache.txt")
  message(FATAL_ERROR "${BUILD_DIR} has no CMakeCache.txt. Configure the project into it first:\n"
    "  cmake -S <source> -B \"${BUILD_DIR}\"")
endif()
read_cache_entry(CMAKE_HOME_DIRECTORY source_dir)

set(api_dir "${BUILD_DIR}/.cmake/api/v1")
set(reply_dir "${api_dir}/reply")
foreach(query codemodel-v2 cache-v2 cmakeFiles-v1 toolchains-v1 configureLog-v1)
  file(WRITE "${api_dir}/query/client-reply-viewer/${query}" "")
endforeach()

# Another CMake than the build's own would detect the compilers again and change the build.
read_cache_entry(CMAKE_COMMAND cmake)
if(NOT EXISTS "${cmake}")
  set(cmake "${CMAKE_COMMAND}")
endif()
execute_process(COMMAND "${cmake}" "${BUILD_DIR}"
  RESULT_VARIABLE status ERROR_VARIABLE errors ECHO_ERROR_VARIABLE)

set(stage "${BUILD_DIR}/CMakeFiles/reply-viewer-stage")
file(REMOVE_RECURSE "${stage}")
file(COPY "${api_dir}" DESTINATION "${stage}/build/.cmake/api")
stage_configure_log()
if(NOT status EQUAL 0)
  message(WARNING "The configure failed. Packing what there is: its errors, the log, and any earlier reply.")
  # Neither the reply nor the log holds CMake's error messages.
  file(WRITE "${stage}/build/configure-errors.txt" "${errors}\nCMake ended with: ${status}\n")
endif()
set(folders build)
if(WITH_SOURCES)
  stage_cmake_files()
  stage_presets("${source_dir}/CMakePresets.json")
  stage_presets("${source_dir}/CMakeUserPresets.json")
  stage_file("${source_dir}/CMakeTargets.json" "${source_dir}" source)
  if(EXISTS "${stage}/source")
    list(APPEND folders source)
  endif()
endif()

get_filename_component(output_dir "${OUTPUT}" DIRECTORY)
file(MAKE_DIRECTORY "${output_dir}")
execute_process(COMMAND "${CMAKE_COMMAND}" -E tar cf "${OUTPUT}" --format=zip ${folders}
  WORKING_DIRECTORY "${stage}" RESULT_VARIABLE status)
file(REMOVE_RECURSE "${stage}")
if(NOT status EQUAL 0)
  message(FATAL_ERROR "Could not write ${OUTPUT}. Choose another place with -D OUTPUT=<zip>.")
endif()

message(STATUS "Wrote ${OUTPUT}")
message(NOTICE "The zip holds every cache value and the configure log. "
  "They can contain secrets, such as tokens and passwords: check before you share it.")
