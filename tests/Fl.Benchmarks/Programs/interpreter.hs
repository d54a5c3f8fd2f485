import Data.Maybe (fromJust)

data Expr = Num Integer | Var String | Add Expr Expr | Mul Expr Expr | Let String Expr Expr

value :: [(String, Integer)] -> Expr -> Integer
value _ (Num n) = n
value env (Var name) = fromJust (lookup name env)
value env (Add a b) = (value env a + value env b) `mod` 10007
value env (Mul a b) = value env a * value env b `mod` 10007
value env (Let name a b) = value ((name, value env a) : env) b

build :: Integer -> Expr
build 0 = Add (Var "x") (Num 1)
build n
  | n `mod` 3 == 0 = Let "y" (build (n - 1)) (Add (Var "y") (build (n - 1)))
  | otherwise = Mul (build (n - 1)) (Add (Var "x") (build (n - 1)))

main :: IO ()
main = print (foldr (\x total -> value [("x", x)] program + total) 0 [1 .. 1500])
  where program = build 12
