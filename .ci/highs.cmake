# Builds HiGHS for the tests alone: unoptimised and in large batches, which is several times quicker.
set(CMAKE_CXX_FLAGS_RELEASE "-O0 -DNDEBUG" CACHE STRING "" FORCE)
set(CMAKE_C_FLAGS_RELEASE "-O0 -DNDEBUG" CACHE STRING "" FORCE)
set(CMAKE_UNITY_BUILD ON)
set(CMAKE_UNITY_BUILD_UNIQUE_ID HIGHS_UNITY_ID)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 16)
