import { TextField } from "@/components/TextField";

export function ServerFields() {
  return (
    <>
      <TextField
        name="url"
        label="Server address"
        placeholder="https://licensing.example.com"
        autoFocus
        rules={{ required: "Type the server's address." }}
      />
      <TextField
        name="token"
        label="Token"
        type="password"
        hint="An admin makes one for each desk. It sets your name and your role."
        rules={{ required: "Paste the token that an admin gave you." }}
      />
    </>
  );
}
