module example {
  requires io.github.rangetree;
}
