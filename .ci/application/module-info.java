/** An application outside the build, which knows only the control layer. */
module application {
    requires dev.eof.control;
}
