// Import this for its types, or through `loadTypeScript`.
export { default } from "npm:typescript@5.9.3";
