export const HOST_NAMES = ['netlify', 'cloudflare', 'vercel', 'github-pages', 'nginx', 'apache'] as const;
export type HostName = (typeof HOST_NAMES)[number];

/** The largest file for Pages, and for the assets of a Worker. */
export const CLOUDFLARE_FILE_BYTES = 25 * 1024 * 1024;
