import timed from "ts-timed/webpack";

export default {
  turbopack: {
    rules: {
      "*.{ts,tsx,js,jsx}": {
        condition: { all: [{ not: "foreign" }, { content: /@timed/i }] },
        loaders: ["ts-timed/loader"],
      },
    },
  },
  webpack(config) {
    config.plugins.push(timed());
    return config;
  },
};
