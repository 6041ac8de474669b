// Debian's Chromium, for the tests of pages that people use.
import { chromium } from 'playwright-core';

export function launchBrowser() {
  // Its sandbox refuses to start as root, which CI is.
  return chromium.launch({ executablePath: process.env.SSIC_CHROMIUM ?? '/usr/bin/chromium', chromiumSandbox: false });
}

/** Options for a page that lays itself out as on a phone. */
export const PHONE = { viewport: { width: 375, height: 667 }, isMobile: true };

/** How many pixels wider than the screen a page is. */
export const overflowOf = (page) =>
  page.evaluate((width) => document.documentElement.scrollWidth - width, page.viewportSize().width);
