export const hasPromiseHooks = false;
