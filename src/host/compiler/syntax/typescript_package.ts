// Import this for its types, or through `loadTypeScript`.
export { default } from "npm:typescript@6.0.3";
