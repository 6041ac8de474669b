// Debian's Chromium, for the tests of pages that people use.
import { chromium } from 'playwright-core';

export function launchBrowser() {
  // Its sandbox refuses to start as root, which CI is.
  return chromium.launch({ executablePath: process.env.SSIC_CHROMIUM ?? '/usr/bin/chromium', chromiumSandbox: false });
}
